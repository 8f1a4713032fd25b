import type { UnmendableCase } from '../../grid/limit-check.js';
import type { Network } from '../../grid/network.js';
import { emptyPlan, type Plan } from '../../grid/plan.js';
import { withDispatch } from '../../grid/scenario.js';
import { isEconomic } from '../../grid/settings.js';
import { type Benefit, benefitsOf } from '../../search/dispatch/benefits.js';
import { SearchStopped } from '../../search/evaluation/budget.js';
import type { Review } from '../../search/findings.js';
import type { Problem, SweepOptions } from '../../search/problem.js';
import { reviewPlan } from '../../search/review.js';
import { loadSimulator, type SimulatorModules } from '../../service/simulators.js';
import { acSimulator } from '../../simulation/built-in.js';
import type { Run, Solution } from '../../store/generated/index.js';
import type { Database } from '../../store/postgres/database.js';
import { describeError } from '../../store/postgres/errors.js';
import { loadDispatch } from '../../store/runs/dispatch.js';
import { loadUnmendable } from '../../store/runs/unmendable.js';
import { decodePlan } from '../../store/solutions/plan-code.js';
import { printWarnings } from '../input.js';
import { withSweepLine } from '../sweep-line.js';

/** What a run that has ended left in the store. */
export interface RunOutcome {
  run: Run;
  best: Solution | null;
  plan: Plan;
  dispatch: number[][] | null;
  unmendable: UnmendableCase[];
}

export async function loadOutcome(database: Database, run: Run, network: Network): Promise<RunOutcome> {
  const best = await database.prisma.solution.findFirst({ where: { runId: run.id, sequence: run.bestSequence ?? 0 } });
  const plan = decodePlan(best?.plan ?? '', emptyPlan(network, run.years).length);
  const dispatch = await loadDispatch(database, run.id);
  return { run, best, plan, dispatch, unmendable: await loadUnmendable(database, run.id) };
}

export interface ReviewOutcome {
  review: Review | null;
  /** Under economic dispatch, if there was time for them. */
  benefits?: Benefit[];
  leftOut: ('ASSESSMENT' | 'BENEFITS' | Review['leftOut'][number])[];
}

export const NO_REVIEW: ReviewOutcome = { review: null, leftOut: [] };

/** There is no review without a plan, or if the simulator fails now: that must not keep the plan from being printed. */
export async function reviewOutcome(
  { run, best, plan, dispatch }: RunOutcome,
  { network, scenarios, settings }: Omit<Problem, 'simulator'>,
  simulators: SimulatorModules,
  options: SweepOptions,
): Promise<ReviewOutcome> {
  if (!best) return NO_REVIEW;
  const unassessed: ReviewOutcome = { review: null, leftOut: ['ASSESSMENT', 'REASONS'] };
  if (options.signal?.aborted) return unassessed;
  if (run.elapsedSeconds > 5) console.error(`Run ${run.id} is stored. Finding its plan's reasons and margins.`);
  try {
    const simulator = await loadSimulator(settings.simulator, simulators);
    const given = settings.redispatch && dispatch;
    const operated = scenarios.map((one, k) => (given ? withDispatch(network, one, given[k]) : one));
    const problem = { network, scenarios: operated, settings, simulator };
    const review = await withSweepLine((onSweep) => reviewPlan(problem, plan, acSimulator, { ...options, onSweep }));
    if (!isEconomic(settings) || !plan.some(Boolean)) return { review, leftOut: review.leftOut };
    const benefits = await benefitsInTime(problem, plan, options);
    return { review, benefits, leftOut: benefits ? review.leftOut : [...review.leftOut, 'BENEFITS'] };
  } catch (error) {
    if (error instanceof SearchStopped) return unassessed;
    const missing = 'its reasons, margins, violations and warnings are missing';
    printWarnings([{ message: `The plan could not be solved again, so ${missing}. ${describeError(error)}` }]);
    return NO_REVIEW;
  }
}

async function benefitsInTime(problem: Problem, plan: Plan, options: SweepOptions): Promise<Benefit[] | undefined> {
  try {
    return options.signal?.aborted ? undefined : await benefitsOf(problem, plan, options);
  } catch (error) {
    if (error instanceof SearchStopped) return undefined;
    throw error;
  }
}
