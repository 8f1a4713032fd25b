import { beyondExact } from '../../grid/beyond-exact.js';
import { PlanRules } from '../../grid/plan-rules.js';
import { isEconomic, withControls } from '../../grid/settings.js';
import { horizonOf } from '../../grid/years.js';
import { casesOf } from '../cases/cases.js';
import { Budget } from '../evaluation/budget.js';
import type { Problem, SearchOptions } from '../problem.js';
import { DisjunctiveModel } from './disjunctive-model.js';
import { sizeOf } from './model-size.js';
import { solve } from './solve.js';

/** The bound gets this share of `maxSeconds`, and no more than these seconds. */
const SHARE = 0.2;
const MOST_SECONDS = 60;
/** In circuits over all cases. Beyond the first, contingencies are left out. Beyond the second there is no bound. */
const WITH_CONTINGENCIES = 5000;
const MOST_SIZE = 100_000;

/**
 * A total cost that no feasible plan of an economic DC problem is below: the optimum of EXACT's model, relaxed to a linear
 * program. Leaving out cases and `maxCost` only admits more plans, so it stays valid. Null for another kind of problem, and
 * where time runs out first. HiGHS has its own thread, so a search may go on meanwhile.
 */
export async function lowerBoundOf(problem: Problem, signal: SearchOptions['signal']): Promise<number | null> {
  const { network, settings } = problem;
  if (!isEconomic(settings) || settings.simulator !== 'dc') return null;
  if (beyondExact(network, withControls({ ...settings, maxCost: null })).length > 0) return null;
  const maxSeconds = Math.min(SHARE * (settings.maxSeconds ?? Infinity), MOST_SECONDS);
  const budget = new Budget({ maxSeconds, maxEvaluations: null }, signal);
  const rules = new PlanRules(network, horizonOf(problem), settings);
  const all = casesOf(problem).filter(({ waived }) => !waived);
  const cases = sizeOf(problem, rules, all) > WITH_CONTINGENCIES ? all.filter(({ kind }) => kind === 'INTACT') : all;
  if (sizeOf(problem, rules, cases) > MOST_SIZE) return null;
  const { program } = await DisjunctiveModel.of(problem, rules, { cases, relaxed: true });
  const { stopReason, bound } = await solve(program, budget);
  return stopReason === 'OPTIMAL' ? bound : null;
}
