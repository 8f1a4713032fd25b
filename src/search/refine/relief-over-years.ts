import type { PlanRules } from '../../grid/plan-rules.js';
import type { Plan } from '../../grid/plan.js';
import type { SearchState } from '../evaluation/search-state.js';
import type { PeriodOutcome, PlanObserver } from '../evaluation/tree.js';
import { type KeptAdditions, type Relief, ReliefEstimator } from './relief.js';

/** Makes the relief of each step of a plan from that of its decision in each year that the step changes. */
export class ReliefObserver implements PlanObserver<Relief> {
  /** Enough cases to branch well; the rest would only cost time. */
  readonly casesToSee = 4;
  readonly periods: ReliefEstimator[];
  private readonly rules: PlanRules;
  /** By variable. */
  private readonly gains: Float64Array;

  /** With `area`, the limits that hold are watched only at those buses. */
  constructor({ rules, solvers }: SearchState, kept?: KeptAdditions, area?: Set<number>) {
    this.rules = rules;
    this.gains = new Float64Array(rules.costs.length);
    this.periods = Array.from({ length: rules.periods }, (_, period) => {
      const solver = solvers.find((one) => one.period === period)!;
      return new ReliefEstimator(solver, rules, kept && { ...kept, plan: rules.builtBy(kept.plan, period) }, area);
    });
  }

  combine(plan: Plan, parts: PeriodOutcome<Relief>[]): Relief {
    if (parts.length === 1) return parts[0].observed!;
    const { gains } = this;
    const { count } = this.rules;
    const whole: Relief = {
      severity: 0,
      additions: [],
      removals: [],
      limits: parts.flatMap(({ observed }) => observed!.limits),
    };
    gains.fill(0);
    // An addition helps in each year until the plan's next one, which it would bring forward. So the last year comes first.
    for (let period = parts.length - 1; period >= 0; period--) {
      const { severity, additions, removals } = parts[period].observed!;
      whole.severity += severity;
      for (let k = 0; k < additions.length; k += 2) {
        const variable = period * count + additions[k];
        gains[variable] = additions[k + 1];
        let gain = gains[variable];
        for (let at = variable + count; at < plan.length && plan[at] === 0; at += count) gain += gains[at];
        whole.additions.push(variable, gain);
      }
      for (let k = 0; k < removals.length; k += 2) {
        const variable = period * count + removals[k];
        if (plan[variable] > 0) whole.removals.push(variable, removals[k + 1]);
      }
    }
    return whole;
  }

  bytesOf({ additions, removals, limits }: Relief): number {
    const effects = limits.reduce((sum, { changes }) => sum + 20 + 2 * changes.length, 0);
    return 300 + 12 * (additions.length + removals.length + effects);
  }
}
