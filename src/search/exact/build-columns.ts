import { DecisionIndex } from '../../grid/decisions.js';
import type { Network } from '../../grid/network.js';
import type { PlanRules } from '../../grid/plan-rules.js';
import type { Plan } from '../../grid/plan.js';
import { circuitChange } from '../../grid/projects.js';
import type { IntegerProgram, Term } from './program.js';

/**
 * What a plan builds, and when, as binaries that keep its rules. A binary says that something is in service in a period,
 * and costs what it would save to have it only from the next.
 */
export class BuildColumns {
  /** By period and corridor: one binary for each new circuit that may be in service, whoever adds it. They fill in order. */
  readonly circuits: number[][][] = [];
  /** By variable: one binary for each addition that may be in service in its period. They fill in order. */
  private readonly additions: number[][];
  private readonly decisions: DecisionIndex;

  constructor(
    private readonly program: IntegerProgram,
    private readonly network: Network,
    private readonly rules: PlanRules,
  ) {
    const { costs, count, periods } = rules;
    const decisions = (this.decisions = new DecisionIndex(network));
    const most = Array.from({ length: periods }, (_, period) => [...rules.mostIn(period)]).flat();
    this.additions = most.map((length, variable) =>
      decisions.shuntBus[variable % count] >= 0
        ? []
        : Array.from({ length }, () => program.binary(costs[variable] - (costs.at(variable + count) ?? 0))),
    );
    this.additions.forEach((columns, variable) => {
      this.fillInOrder(columns);
      this.additions.at(variable + count)?.forEach((later, k) => k < columns.length && this.imply(columns[k], later));
    });
    for (let period = 0; period < periods; period++) {
      const columnsOf = (decision: number): number[] => this.additions[period * count + decision];
      this.keepProjectRules(columnsOf);
      this.circuits.push(network.corridors.map((_, corridor) => this.countCircuits(corridor, columnsOf)));
    }
  }

  planOf(values: Float64Array): Plan {
    const built = this.additions.map((columns) => columns.filter((column) => values[column] > 0.5).length);
    return Uint8Array.from(built, (now, variable) => now - (built[variable - this.rules.count] ?? 0));
  }

  /** Each binary of an addition, and whether a plan for all periods has it in service. */
  binariesOf(plan: Plan): [column: number, built: boolean][] {
    return this.additions.flatMap((columns, variable) =>
      columns.map((column, k): [number, boolean] => [column, k < this.rules.inService(plan, variable)]),
    );
  }

  /**
   * A cost for each binary that has none and could be put off: all but the last year's at a discount rate of 0, and
   * those of what is free. The least sum has the money spent latest.
   */
  costsOfHaste(): Term[] {
    const { costs, count, periods } = this.rules;
    if (periods === 1 && this.decisions.projects.length === 0) return [];
    const cheapest = this.decisions.costs.reduce((least, cost) => (cost > 0 ? Math.min(least, cost) : least), 1);
    return this.additions.flatMap((columns, variable) =>
      costs[variable] === (costs.at(variable + count) ?? 0)
        ? columns.map((column): Term => [column, costs[variable] || cheapest / 100])
        : [],
    );
  }

  private keepProjectRules(columnsOf: (decision: number) => number[]): void {
    const { program, rules } = this;
    const groups = new Map<string, Term[]>();
    this.decisions.projects.forEach(({ decision }, project) => {
      for (const column of columnsOf(decision)) {
        if (rules.committed[decision]) program.require(1, [[column, 1]], 1);
        for (const required of rules.prerequisites[decision]) this.imply(column, columnsOf(required)[0]);
        for (const group of new Set(this.network.projects![project].groups))
          groups.set(group, [...(groups.get(group) ?? []), [column, 1]]);
      }
    });
    for (const members of groups.values()) program.require(-Infinity, members, 1);
  }

  /** An outage takes one circuit of a corridor, whichever decision added it, so the cases need only their number. */
  private countCircuits(corridor: number, columnsOf: (decision: number) => number[]): number[] {
    const own = columnsOf(this.decisions.ofCorridor[corridor]);
    const ofProjects = this.decisions.projectsAtCorridor[corridor].flatMap(({ decision, work }) =>
      columnsOf(decision).map((column): Term => [column, circuitChange(work)]),
    );
    if (ofProjects.length === 0) return own;
    const added = [...own.map((column): Term => [column, 1]), ...ofProjects];
    const length = added.reduce((sum, [, circuits]) => sum + circuits, 0);
    const columns = Array.from({ length }, () => this.program.binary(0));
    this.fillInOrder(columns);
    this.program.require(0, [...added, ...columns.map((column): Term => [column, -1])], 0);
    return columns;
  }

  private fillInOrder(columns: number[]): void {
    // Among fractions only the sum matters.
    for (let k = 1; k < columns.length && !this.program.relaxed; k++) this.imply(columns[k], columns[k - 1]);
  }

  private imply(condition: number, consequence: number): void {
    const terms: Term[] = [
      [consequence, 1],
      [condition, -1],
    ];
    this.program.require(0, terms, Infinity);
  }
}
