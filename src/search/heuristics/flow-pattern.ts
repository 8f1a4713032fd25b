import { compareViolations, type Violations } from '../../grid/objective.js';
import type { Converged } from '../../simulation/simulator.js';
import { flowFromAnglesMw } from '../circuit-flow.js';
import type { ScenarioSolver } from '../cases/scenario-solver.js';
import type { CaseObserver, PeriodOutcome, PlanObserver } from '../evaluation/tree.js';

/** What the paper's heuristics read from a simulation: that of the plan's worst case. */
export interface FlowPattern {
  solver: ScenarioSolver;
  /** By corridor: MVA, negative if the active power runs against its direction. An empty one has an estimate. */
  flow: Float32Array;
  /** By corridor: flow over capacity. An empty one has its estimate over the rating of one circuit. */
  utilization: Float32Array;
  /** The overloaded corridors, most utilized first. */
  overloaded: number[];
  /** By bus: the larger, the worse its voltage. Any bus beyond a limit comes before those that are only low. */
  voltageProblem: Float32Array;
}

/** The paper's F(i, j): the bus that a corridor's power flows from. */
export function sendingBus({ solver, flow }: FlowPattern, corridor: number): number {
  const { fromBus, toBus } = solver.network.corridors[corridor];
  return flow[corridor] >= 0 ? fromBus : toBus;
}

/** The paper's T(i, j): the bus that a corridor's power flows to. */
export function receivingBus({ solver, flow }: FlowPattern, corridor: number): number {
  const { fromBus, toBus } = solver.network.corridors[corridor];
  return flow[corridor] >= 0 ? toBus : fromBus;
}

/** Notes the pattern of each year's worst case, and gives that of the worst year. */
export function flowPatternObserver(periods: number): PlanObserver<FlowPattern> {
  return {
    // α counts steps that worsen the whole objective, so no case can be skipped.
    casesToSee: Infinity,
    periods: Array.from({ length: periods }, () => new WorstPattern()),
    combine: (_, parts) => parts.reduce(worseOf).observed!,
    bytesOf: ({ flow }) => 700 + flow.buffer.byteLength,
  };
}

function worseOf(a: PeriodOutcome<FlowPattern>, b: PeriodOutcome<FlowPattern>): PeriodOutcome<FlowPattern> {
  return !a.observed || (b.observed && compareViolations(b, a) > 0) ? b : a;
}

class WorstPattern implements CaseObserver<FlowPattern> {
  private worst?: { violations: Violations; pattern: FlowPattern };

  begin(): void {
    this.worst = undefined;
  }

  see(solver: ScenarioSolver, flow: Converged, violations: Violations): void {
    if (this.worst && compareViolations(violations, this.worst.violations) <= 0) return;
    this.worst = { violations, pattern: flowPatternOf(solver, flow) };
  }

  /** Null for a year whose scenarios are all set aside. */
  end(): FlowPattern | null {
    return this.worst?.pattern ?? null;
  }
}

/** The pattern of the case that `solver` has just measured. */
export function flowPatternOf(solver: ScenarioSolver, solved: Converged): FlowPattern {
  const { buses } = solver.network;
  const { corridors } = solver.inService;
  const numbers = new Float32Array(2 * corridors.length + buses.length);
  const flow = numbers.subarray(0, corridors.length);
  const utilization = numbers.subarray(corridors.length, 2 * corridors.length);
  const voltageProblem = numbers.subarray(2 * corridors.length);
  const overloaded: number[] = [];
  for (let k = 0; k < corridors.length; k++) {
    const circuits = solver.circuits[k];
    if (circuits > 0) flow[k] = solved.pFromMw[k] >= solved.pToMw[k] ? solver.flowMva[k] : -solver.flowMva[k];
    else if (solver.usable(k)) flow[k] = flowFromAnglesMw(corridors[k], solved);
    utilization[k] = Math.abs(flow[k]) / (Math.max(circuits, 1) * solver.ratingMva(k));
    if (solver.overloadMva(k) > 0) overloaded.push(k);
  }
  for (let bus = 0; bus < buses.length; bus++) {
    const beyond = solver.depressionPu(solved, bus) + solver.excessPu(solved, bus);
    voltageProblem[bus] = beyond || -(solved.vmPu[bus] || Infinity);
  }
  overloaded.sort((a, b) => utilization[b] - utilization[a]);
  return { solver, flow, utilization, overloaded, voltageProblem };
}
