import { addViolations, compareViolations, isFeasible, noViolations, type Violations } from '../../grid/objective.js';
import type { Plan } from '../../grid/plan.js';
import type { OutageCase } from '../cases/cases.js';
import { busOfLimit, isRating } from '../cases/limit-numbers.js';
import { reportPartial } from '../evaluation/partial-solution.js';
import type { SearchState } from '../evaluation/search-state.js';
import type { TreeNode } from '../evaluation/tree.js';
import { SWEPT_SOLVE } from '../evaluation/sweep.js';

/** The intact network of one scenario under some plan. */
export interface IntactFlows {
  loading: Float64Array;
  vmPu: Float64Array;
}

/** Solves one plan in some cases for the verdict alone, which takes a fraction of the time that sensitivities do. */
export class PlanCheck {
  /** By scenario, for those that were solved and have a solution. */
  readonly intact: (IntactFlows | undefined)[] = [];
  readonly starts: unknown[];
  private readonly violated = new Map<OutageCase, Violations>();
  private readonly solved = new Set<OutageCase>();

  constructor(
    private readonly search: SearchState,
    readonly plan: Plan,
    private readonly ignored: Set<number>[],
    starts: readonly unknown[] = [],
  ) {
    this.starts = [...starts];
  }

  /** Worst first. */
  get failing(): OutageCase[] {
    const { violated } = this;
    return [...violated.keys()].sort((a, b) => compareViolations(violated.get(b)!, violated.get(a)!));
  }

  /** Solves those that it has not yet, each after its intact case, until `enough` have failed in all. */
  async solve(cases: Iterable<OutageCase>, enough = Infinity): Promise<void> {
    for (const which of cases) {
      const intact = this.search.crew.site.cases[which.scenario];
      if (this.violated.size < enough) await this.solveOnce(intact);
      if (this.violated.size < enough && this.intact[which.scenario]) await this.solveOnce(which);
    }
  }

  /** How far a limit of the intact network stands from where it does in `other`, as a fraction of a rating or in pu. */
  shiftFrom(other: PlanCheck, scenario: number, limit: number): number {
    const { network } = this.search.problem;
    const [now, before] = [this.intact[scenario], other.intact[scenario]];
    if (!now || !before) return 0;
    if (isRating(network, limit)) return Math.abs(now.loading[limit] - before.loading[limit]);
    const bus = busOfLimit(network, limit);
    return Math.abs(now.vmPu[bus] - before.vmPu[bus]);
  }

  /** Stores what was found, as a solution of its own. */
  report(parent: TreeNode<unknown>): Promise<TreeNode<unknown>> {
    const total = noViolations();
    for (const violations of this.violated.values()) addViolations(total, violations);
    return reportPartial(this.search, this.plan, total, { ...parent, starts: this.starts });
  }

  private async solveOnce(which: OutageCase): Promise<void> {
    const { search, plan, starts } = this;
    const { scenario, kind } = which;
    const solver = search.solvers[scenario];
    if (this.solved.has(which) || !solver.applies(plan, which)) return;
    this.solved.add(which);
    await search.budget.check(search.evaluations);
    const flow = await solver.simulate(plan, which, starts[scenario]);
    const violations = solver.measure(flow, this.ignored[scenario]);
    search.solves += SWEPT_SOLVE;
    if (!isFeasible(violations)) this.violated.set(which, violations);
    if (kind !== 'INTACT' || !flow.converged) return;
    starts[scenario] = solver.intactState;
    this.intact[scenario] = {
      loading: solver.flowMva.map((_, corridor) => solver.loading(corridor)),
      vmPu: Float64Array.from(flow.vmPu),
    };
  }
}
