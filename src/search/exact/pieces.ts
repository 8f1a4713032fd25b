import type { Plan } from '../../grid/plan.js';
import type { OutageCase } from '../cases/cases.js';
import type { ScenarioSolver } from '../cases/scenario-solver.js';
import { circuitsAfter, type Grid } from './case-flows.js';
import { mustJoin } from './must-join.js';

/** A corridor between two pieces. It is closed if the plan gives it at least `needed` circuits, and `column` is then 1. */
interface Tie {
  corridor: number;
  ends: [number, number];
  needed: number;
  column: number;
}

/** How a plan joins the active buses into islands. */
export interface Split {
  /** Equal for equal splits. */
  key: string;
  /** Columns whose sum is 0 under that plan, and can be 1 or more under any feasible plan that joins those buses otherwise. */
  departure(): number[];
}

/** The pieces that existing circuits hold together in one case, and the corridors by which a plan may join them. */
export class Pieces {
  private readonly ties: Tie[];
  /** The pieces that have an active bus. A piece is known by its first bus. */
  private readonly active: number[];
  /** The pieces that no feasible plan parts. They come first in `active`. */
  private readonly certain: Set<number>;
  private readonly departures = new Map<string, number[]>();

  /** `activeBuses` are those whose connection makes a difference to what any bus injects. */
  constructor(
    private readonly grid: Grid,
    private readonly solver: ScenarioSolver,
    which: OutageCase,
    activeBuses: number[],
  ) {
    const { buses, corridors } = grid.network;
    const circuits = circuitsAfter(grid, which.lost);
    const standing = corridors.filter((_, k) => circuits[k].existing > 0);
    const piece = components(
      buses.length,
      standing.map(({ fromBus, toBus }) => [fromBus, toBus]),
    );
    this.certain = grid.sheds ? new Set() : mustJoin(solver, which, piece);
    this.active = [...new Set([...this.certain, ...activeBuses.map((bus) => piece[bus])])];
    this.ties = corridors.flatMap(({ fromBus, toBus, circuits: before }, corridor): Tie[] => {
      const { candidates } = circuits[corridor];
      if (piece[fromBus] === piece[toBus] || candidates.length === 0) return [];
      const needed = before + grid.built[corridor].length - candidates.length + 1;
      return [{ corridor, ends: [piece[fromBus], piece[toBus]], needed, column: candidates[0] }];
    });
  }

  under(plan: Plan): Split {
    const { active, ties, departures, solver } = this;
    const built = solver.builtBy(plan);
    const closed = ties.filter(({ corridor, needed }) => solver.inService.planned(built, corridor) >= needed);
    const island = components(
      this.grid.network.buses.length,
      closed.map(({ ends }) => ends),
    );
    const roots = active.map((piece) => active.find((other) => island[other] === island[piece])!);
    // Pieces without an active bus may be joined in many ways that leave the same ties to close.
    const others = new Set(roots.filter((root) => root !== roots[0]).map((root) => island[root]));
    const joining = ties
      .filter(({ ends: [a, b] }) => island[a] !== island[b] && (others.has(island[a]) || others.has(island[b])))
      .map(({ column }) => column);
    const parted = roots.join();
    return {
      key: `${parted} ${joining.join()}`,
      departure: () => {
        if (!departures.has(parted)) departures.set(parted, this.addParting(new Set(roots)));
        return [...departures.get(parted)!, ...joining];
      },
    };
  }

  /** Gives each piece a level that is 0 at the roots and equal across closed ties. So only a parted piece can raise its own. */
  private addParting(roots: Set<number>): number[] {
    const { program } = this.grid;
    const held = new Set([...roots, ...this.certain]);
    const joined = this.active.filter((piece) => !held.has(piece));
    if (joined.length === 0) return [];
    const pieces = new Set(this.ties.flatMap(({ ends }) => ends));
    const level = new Map([...pieces].map((piece) => [piece, program.continuous(0, held.has(piece) ? 0 : 1)]));
    for (const { ends, column } of this.ties) {
      const [a, b] = ends.map((piece) => level.get(piece)!);
      for (const sign of [1, -1])
        program.require(
          -Infinity,
          [
            [a, sign],
            [b, -sign],
            [column, 1],
          ],
          1,
        );
    }
    return joined.map((piece) => level.get(piece)!);
  }
}

/** By node: the first node that the edges connect it to. */
function components(count: number, edges: [number, number][]): number[] {
  const leader = Array.from({ length: count }, (_, node) => node);
  const find = (node: number): number => {
    while (leader[node] !== node) node = leader[node] = leader[leader[node]];
    return node;
  };
  for (const edge of edges) {
    const [a, b] = edge.map(find);
    leader[Math.max(a, b)] = Math.min(a, b);
  }
  return leader.map((_, node) => find(node));
}
