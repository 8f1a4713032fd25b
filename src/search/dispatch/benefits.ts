import { compareViolations } from '../../grid/objective.js';
import { PlanRules } from '../../grid/plan-rules.js';
import type { Plan } from '../../grid/plan.js';
import { horizonOf } from '../../grid/years.js';
import { assess } from '../assess.js';
import type { Problem, SweepOptions } from '../problem.js';
import type { Crew } from '../threads/crew.js';
import { withCrew } from '../threads/with-crew.js';
import { finalDispatches } from './plan-dispatch.js';
import { requireEconomic } from './report.js';

/** What a plan would lose with one fewer of an addition, and without the projects that require it. All are present values. */
export interface Benefit {
  variable: number;
  added: number;
  /** What would not be spent on building. */
  cost: number;
  /** The plan would have more violations. Its operating cost then does not compare. */
  needed: boolean;
  /** By how much the operating cost would rise. Null where it is needed. */
  benefit: number | null;
  /** Null too where it costs nothing. */
  ratio: number | null;
}

/** Takes each of a plan's additions out in turn, and dispatches what is left. It rejects if `options.signal` aborts. */
export async function benefitsOf(problem: Problem, plan: Plan, options: SweepOptions = {}): Promise<Benefit[]> {
  requireEconomic(problem);
  return withCrew(problem, options, (crew) => takeOutInTurn(crew, plan, options.onSweep));
}

async function takeOutInTurn(crew: Crew, plan: Plan, onSweep: SweepOptions['onSweep']): Promise<Benefit[]> {
  const { problem, solvers } = crew.site;
  const rules = new PlanRules(problem.network, horizonOf(problem));
  const whole = await assess(crew, plan, onSweep);
  const dispatches = await finalDispatches(solvers, plan);
  const benefits: Benefit[] = [];
  for (const [variable, added] of plan.entries()) {
    if (added === 0) continue;
    const fewer = rules.without(plan, variable);
    for (const [scenario, solver] of solvers.entries()) {
      // This is much quicker than from cold, and is used only if it is exact too.
      if (dispatches[scenario].exact)
        await solver.dispatcher!.redispatch(solver.builtBy(fewer), dispatches[scenario], []);
    }
    const without = await assess(crew, fewer, onSweep);
    const [cost, needed] = [whole.cost - without.cost, compareViolations(without, whole) > 0];
    const benefit = needed || !whole.converged ? null : without.operatingCost - whole.operatingCost;
    benefits.push({
      variable,
      added,
      cost,
      needed,
      benefit,
      ratio: benefit === null || cost === 0 ? null : benefit / cost,
    });
  }
  return benefits;
}
