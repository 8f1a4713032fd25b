import type { PlanRules } from '../grid/plan-rules.js';
import type { Plan } from '../grid/plan.js';
import type { StopReason } from '../grid/solution.js';
import { rulesAndStart } from '../grid/starting-plan.js';
import { simulatesInService } from '../simulation/simulator.js';
import { AreaSearch, LARGE_BUSES } from './areas/area-search.js';
import { BindingCases } from './evaluation/binding-cases.js';
import { Budget, SearchStopped } from './evaluation/budget.js';
import { isUseful } from './useful-additions.js';
import { Evaluator } from './evaluation/evaluator.js';
import type { PlanObserver, TreeNode } from './evaluation/tree.js';
import { solveExactly } from './exact/exact.js';
import { lowerBoundOf } from './exact/lower-bound.js';
import { flowPatternObserver } from './heuristics/flow-pattern.js';
import { classic } from './classic.js';
import type { OutageCase } from './cases/cases.js';
import type { ScenarioSolver } from './cases/scenario-solver.js';
import { requirePlainWorks } from './cases/simulator-needs.js';
import { prepareCases } from './cases/prepare.js';
import type { Problem, SearchOptions, SearchResult } from './problem.js';
import { Random } from './random.js';
import { CaseMender } from './refine/mend.js';
import { refine } from './refine/refine.js';
import { ReliefObserver } from './refine/relief-over-years.js';
import { Crew } from './threads/crew.js';
import { SearchState } from './evaluation/search-state.js';

/** Searches for the best plan. The same problem and starting plan give the same solutions in the same order. */
export async function optimize(problem: Problem, options: SearchOptions = {}): Promise<SearchResult> {
  const { rules, start } = rulesAndStart(problem, options.startFrom);
  if (problem.settings.strategy === 'EXACT') return solveExactly(problem, { rules, start }, options);

  let failed = false;
  const signal = {
    get aborted(): boolean {
      return failed || Boolean(options.signal?.aborted);
    },
  };
  const [found, dcLowerBound] = await Promise.all([
    searchFrom(problem, rules, start, options).catch((error: unknown) => {
      failed = true;
      throw error;
    }),
    // A model that HiGHS cannot solve must not cost the plan.
    lowerBoundOf(problem, signal).catch(() => null),
  ]);
  return { ...found, dcLowerBound };
}

async function searchFrom(
  problem: Problem,
  rules: PlanRules,
  start: Plan,
  options: SearchOptions,
): Promise<Omit<SearchResult, 'dcLowerBound'>> {
  const budget = new Budget(problem.settings, options.signal);
  let search: SearchState | undefined;
  let mender: CaseMender | undefined;
  let stopReason: StopReason = 'FINISHED';
  try {
    // A resumed search has a best plan to give, so its time does not run out before it has read that.
    const { solvers, cases } = await prepareCases(problem, undefined, (progress) => {
      options.onSweep?.(progress);
      return options.resumeFrom && !budget.cancelled ? undefined : budget.check(0);
    });
    leaveOutUseless(problem, solvers, rules, start);
    const crew = new Crew({ problem, solvers, cases, check: () => budget.check(state.evaluations) }, options.threads);
    const state: SearchState = (search = new SearchState(crew, rules, options, budget));
    const planned = cases.filter(({ waived }) => !waived);
    await search.checkpoints.run([...solvers, ...cases], () => {
      const stretch = stretchOf(state, planned, start);
      mender = stretch.mender;
      return stretch.run();
    });
  } catch (error) {
    if (!(error instanceof SearchStopped)) throw error;
    stopReason = error.reason;
  } finally {
    search?.crew.close();
  }
  const { best = null, evaluations = 0, nodes = 0 } = search ?? {};
  const unmendable = mender?.unmendable() ?? [];
  const dispatch = search?.economic && best ? await dispatchOfBest(search) : null;
  return { best, stopReason, evaluations, nodes, dispatch, unmendable };
}

/** Where several dispatches cost the same, it is the cold one that is given, since that is found again. */
async function dispatchOfBest({ best, bestDispatch, solvers, problem }: SearchState): Promise<number[][]> {
  const outputs = [...(bestDispatch ?? [])];
  for (const solver of bestDispatch ? [] : solvers) {
    solver.dispatcher!.beforeSolve = undefined;
    outputs.push((await solver.dispatcher!.dispatch(solver.builtBy(best!.plan))).pgMw);
  }
  return outputs.map((pgMw) => pgMw.slice(0, problem.network.generators.length));
}

/** What the starting plan holds stays in play, if only to be removed. */
function leaveOutUseless({ network }: Problem, solvers: ScenarioSolver[], rules: PlanRules, start: Plan): void {
  const held = rules.builtBy(start);
  solvers[0].decisions.list.forEach(({ key, effect }, decision) => {
    if (!isUseful(solvers, effect)) rules.most[decision] = held[decision];
    if ('works' in effect && rules.most[decision] && !simulatesInService(solvers[0].simulator))
      requirePlainWorks(network, key, effect.works);
  });
}

/** The search from one checkpoint to the next. */
interface Stretch {
  mender: CaseMender;
  run(): Promise<void>;
}

/** Makes the parts of the strategy, as they were at the last checkpoint if there is one. */
function stretchOf(search: SearchState, planned: OutageCase[], start: Plan): Stretch {
  const { checkpoints, problem, rules } = search;
  for (const { dispatcher } of search.solvers) dispatcher?.forget();
  const cases = checkpoints.include('cases', new BindingCases(planned, search.solvers[0].swept));
  const random = checkpoints.include('random', new Random(problem.settings.seed));

  function of<Observed>(
    observer: PlanObserver<Observed>,
    strategy: (evaluator: Evaluator<Observed>, root: TreeNode<Observed>, mender: CaseMender) => Promise<void>,
  ): Stretch {
    const evaluator = checkpoints.include('evaluator', new Evaluator(search, cases, observer));
    checkpoints.include('sweeps', evaluator.sweeps);
    const mender = checkpoints.include('mender', new CaseMender(evaluator, random));
    const kept = checkpoints.keep<{ root?: TreeNode<Observed> }>('start', {});
    return { mender, run: async () => strategy(evaluator, (kept.root ??= await evaluator.visit(start, null)), mender) };
  }

  if (problem.settings.strategy === 'CLASSIC') return of(flowPatternObserver(rules.periods), classic);
  const large = problem.network.buses.length >= (search.options.largeBuses ?? LARGE_BUSES);
  const method = checkpoints.keep('method', { byAreas: large && cases.swept && rules.hasChoice && !search.economic });
  return of(new ReliefObserver(search), async (evaluator, root, mender) => {
    if (method.byAreas && (await new AreaSearch(evaluator, root, random, mender).run())) return;
    const from = method.byAreas ? evaluator.bestNode! : root;
    method.byAreas = false;
    await refine(evaluator, from, random, mender);
  });
}
