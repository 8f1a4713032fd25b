import { addViolations, isFeasible, noViolations, objectiveOf } from '../../grid/objective.js';
import { type Plan, planCost } from '../../grid/plan.js';
import type { OutageCase } from '../cases/cases.js';
import type { BindingCases } from './binding-cases.js';
import { PlanCache } from './plan-cache.js';
import type { SearchState } from './search-state.js';
import type { Outcome, PeriodOutcome, PlanObserver } from './tree.js';

const CACHE_BYTES = 160e6;
const CACHE_BYTES_PER_PLAN = 300;

/** How much of the binding cases to solve, and how. */
export interface Extent {
  /** Whether to start from the states in `starts`. */
  warm: boolean;
  /** The plan is dropped after this many cases with violations, but not before the urgent ones are solved. */
  casesToSee: number;
  /** Whether to leave out those that are not urgent. */
  urgentOnly: boolean;
  /** Where only the verdict matters: the cases to try first. The first violation then ends it. */
  suspects?: readonly OutageCase[];
}

/** One year of the plan that is being solved. */
interface Period<Observed> {
  built: Plan;
  key: number;
  part: PeriodOutcome<Observed>;
  known: boolean;
  cutShort: boolean;
  unsolvedIntact: boolean;
}

export function cacheOf<Observed, Value extends { observed: Observed | null }>(
  variables: number,
  observer: PlanObserver<Observed>,
  share = 1,
): PlanCache<Value> {
  return new PlanCache<Value>(
    variables,
    share * CACHE_BYTES,
    ({ observed }) => CACHE_BYTES_PER_PLAN + (observed ? observer.bytesOf(observed) : 0),
  );
}

/** Solves plans in the binding cases, and shows each case to an observer. */
export class PlanSolver<Observed> {
  /** Of the last plan, in the order in which they were met. */
  readonly violated: OutageCase[] = [];
  /** By period, where there are several. Most steps change what is in service in only some years, and the rest is known. */
  private readonly caches: PlanCache<PeriodOutcome<Observed>>[];

  constructor(
    private readonly search: SearchState,
    private readonly cases: BindingCases,
    private readonly observer: PlanObserver<Observed>,
  ) {
    const { count, periods } = search.rules;
    this.caches = Array.from({ length: periods > 1 ? periods : 0 }, () => cacheOf(count, observer, 1 / periods));
  }

  /** Leaves the states of the intact cases in `starts`. */
  async solve(plan: Plan, starts: unknown[], extent: Extent): Promise<Outcome<Observed>> {
    const { search, observer, cases, violated } = this;
    const { warm, casesToSee, urgentOnly, suspects } = extent;
    const { ignored, version } = cases;
    const list = suspects ? cases.withFirst(suspects, urgentOnly) : cases.list;
    const outcome: Outcome<Observed> = Object.assign(objectiveOf(noViolations(), planCost(search.costs, plan)), {
      sequence: search.evaluations + 1,
      partial: false,
      version,
      urgent: 0,
      passedUrgent: -1,
      observed: null,
    });
    const urgent = cases.swept && casesToSee < Infinity && !suspects ? cases.urgent : Infinity;
    const end = urgentOnly && !suspects ? cases.urgent : list.length;
    const periods = observer.periods.map((_, period) => this.begin(plan, period, extent));
    violated.length = 0;
    for (let k = 0, enough = false; k < end; k++) {
      const which = list[k];
      const solver = search.solvers[which.scenario];
      const period = periods[solver.period];
      enough ||= violated.length > 0 && (k === urgent || suspects !== undefined);
      if (period.known || !solver.applies(period.built, which)) continue;
      const hopeless = urgentOnly ? period.unsolvedIntact : !outcome.converged;
      if (hopeless || enough || (violated.length >= casesToSee && !(cases.swept && k < urgent))) {
        outcome.partial = period.cutShort = true;
        if (periods.length === 1) break;
        continue;
      }
      const pause = search.budget.check(search.evaluations);
      if (pause) await pause;
      const pending = solver.simulate(period.built, which, warm ? starts[which.scenario] : undefined);
      const flow = 'then' in pending ? await pending : pending;
      const violations = solver.measure(flow, ignored[which.scenario]);
      search.solvesSinceSweep++;
      addViolations(period.part, violations);
      outcome.converged &&= violations.converged;
      period.unsolvedIntact ||= !flow.converged && which.kind === 'INTACT';
      if (flow.converged && which.kind === 'INTACT') starts[which.scenario] = solver.intactState;
      if (flow.converged) observer.periods[solver.period].see(solver, flow, violations);
      if (isFeasible(violations)) continue;
      violated.push(which);
      if (suspects) continue;
      if (solver.underCriteria) cases.makeUrgent(which);
      else if (k > 0) list.unshift(...list.splice(k, 1));
    }
    if (urgent < Infinity) outcome.urgent = cases.urgent;
    if (urgentOnly && violated.length === 0) outcome.passedUrgent = cases.urgentVersion;
    else if (urgentOnly) outcome.partial = true;

    // The urgent cases that have a solution show what to build for those that have none.
    const observes = (outcome.converged || urgentOnly) && list.length > 0;
    periods.forEach(({ part, key, known, cutShort }, period) => {
      addViolations(outcome, part);
      if (known || !observes) return;
      part.observed = observer.periods[period].end();
      if (urgentOnly) part.passedUrgent = cases.urgentVersion;
      if (!cutShort && part.converged) this.caches.at(period)?.set(key, part);
    });
    const parts = periods.map(({ part }) => part);
    if (observes) outcome.observed = observer.combine(plan, parts);
    return outcome;
  }

  /** A year that is known is not solved again, unless its violations must be met in turn to find where to stop. */
  private begin(plan: Plan, period: number, { warm, casesToSee, urgentOnly }: Extent): Period<Observed> {
    const { cases } = this;
    const built = this.search.rules.builtBy(plan, period);
    const cache = this.caches.at(period);
    const key = cache?.keyOf(built) ?? 0;
    const part = cache?.get(key);
    if (part && cases.stillHolds(part, urgentOnly) && (warm || !part.warm)) {
      if (casesToSee === Infinity || isFeasible(part))
        return { built, key, part, known: true, cutShort: false, unsolvedIntact: false };
    }
    this.observer.periods[period].begin(built);
    const fresh = Object.assign(noViolations(), { version: cases.version, passedUrgent: -1, warm, observed: null });
    return { built, key, part: fresh, known: false, cutShort: false, unsolvedIntact: false };
  }
}
