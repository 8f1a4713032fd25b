import { PlanRules } from '../../grid/plan-rules.js';
import type { Plan } from '../../grid/plan.js';
import type { Solution } from '../../grid/solution.js';
import { horizonOf } from '../../grid/years.js';
import type { OutageCase } from '../cases/cases.js';
import { SearchStopped } from '../evaluation/budget.js';
import { SearchState } from '../evaluation/search-state.js';
import type { TreeNode } from '../evaluation/tree.js';
import type { WorstCase } from '../evaluation/worst-cases.js';
import { Random } from '../random.js';
import { Crew } from '../threads/crew.js';
import { forgetSolves, type Site } from '../threads/job.js';
import { AreaTrial, type Ground } from './area-trial.js';
import { Nearby } from './nearby.js';
import { PlanCheck } from './plan-check.js';
import { type LeftOut, type Trouble, withTroubles } from './troubles.js';

export interface AreaBatch {
  origin: TreeNode<unknown>;
  /** As in `PlanRules`. */
  most: Uint8Array;
  worstCases: WorstCase[];
  needs: Map<number, OutageCase[]>;
  leftOut: LeftOut;
  /** Of each trial. */
  maxEvaluations: number;
}

export type AreaTask =
  | { kind: 'mend'; trouble: Trouble; removing: boolean }
  | { kind: 'remove'; variable: number }
  | { kind: 'cheapen'; centre: number; size: number };

export interface AreaResult {
  /** Null if the task was not achieved. */
  plan: Plan | null;
  needs: AreaTrial['needs'];
  /** All that it evaluated. Their sequences count on from that of the origin, and their restarts from 0. */
  solutions: Solution[];
  nodes: number;
  solves: number;
}

/** A job whose items are trials. Each is a small search of its own, which knows nothing of the others. */
export function changeArea(site: Site, batch: AreaBatch): (item: AreaTask & { seed: number }) => Promise<AreaResult> {
  const { problem, cases, solvers } = site;
  const rules = new PlanRules(problem.network, horizonOf(problem), problem.settings);
  rules.most.set(batch.most);
  const first = batch.origin.outcome.sequence;
  const budget = {
    check: () => site.check() ?? undefined,
    spend(evaluations: number): void {
      if (evaluations > first + batch.maxEvaluations - 1) throw new TrialSpent();
    },
  };
  const searchInto = (solutions: Solution[]): SearchState => {
    const onSolution = (solution: Solution): void => void solutions.push(solution);
    const search = new SearchState(new Crew(site, undefined), rules, { onSolution }, budget);
    search.evaluations = first;
    return search;
  };

  async function solveGround(): Promise<Ground> {
    const check = new PlanCheck(searchInto([]), batch.origin.plan, batch.leftOut.limits);
    await check.solve(cases.slice(0, solvers.length));
    const planned = cases.filter(({ waived }) => !waived);
    return {
      ...batch,
      origin: { ...batch.origin, starts: check.starts },
      check,
      nearby: new Nearby(solvers[0], planned),
    };
  }

  let ground: Ground | undefined;
  return async (task) => {
    ground ??= await solveGround();
    forgetSolves(site);
    const solutions: Solution[] = [];
    const search = searchInto(solutions);
    const own = task.kind === 'mend' ? [task.trouble] : [];
    const leftOut = withTroubles(problem.network, batch.leftOut, own, true);
    const trial = new AreaTrial(search, ground, leftOut, new Random(task.seed));
    // Near voltage collapse, most of the time would go into being sure that a saving has no solution.
    setHasty(site, task.kind !== 'mend');
    const plan = await perform(trial, task)
      .catch((error: unknown) => {
        if (error instanceof TrialSpent) return null;
        throw error;
      })
      .finally(() => setHasty(site, false));
    return { plan, needs: trial.needs, solutions, nodes: search.nodes, solves: search.solves };
  };
}

function setHasty({ solvers }: Site, hasty: boolean): void {
  for (const { simulator } of solvers) if ('hasty' in simulator) simulator.hasty = hasty;
}

class TrialSpent extends SearchStopped {
  constructor() {
    super('MAX_EVALUATIONS');
  }
}

function perform(trial: AreaTrial, task: AreaTask): Promise<Plan | null> {
  switch (task.kind) {
    case 'mend':
      return trial.mend(task.trouble, task.removing);
    case 'remove':
      return trial.remove(task.variable);
    case 'cheapen':
      return trial.cheapen(task.centre, task.size);
  }
}
