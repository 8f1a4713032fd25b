import { addViolations, clearViolations, isFeasible, noViolations, objectiveOf } from '../../grid/objective.js';
import { type Plan, planCost } from '../../grid/plan.js';
import type { OutageCase } from '../cases/cases.js';
import type { Dispatch } from '../dispatch/dispatcher.js';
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

/** One year of the plan that is being solved. It is used again for the next plan, since a search solves millions. */
interface Period<Observed> extends PeriodOutcome<Observed> {
  built: Plan;
  key: number;
  known: boolean;
  cutShort: boolean;
  unsolvedIntact: boolean;
}

const NONE = noViolations();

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
  /** Of the last plan. */
  firstViolated: OutageCase | null = null;
  /** By period, where there are several. Most steps change what is in service in only some years, and the rest is known. */
  private readonly caches: PlanCache<PeriodOutcome<Observed>>[];
  private readonly periods: Period<Observed>[];

  constructor(
    private readonly search: SearchState,
    private readonly cases: BindingCases,
    private readonly observer: PlanObserver<Observed>,
  ) {
    const { count, periods } = search.rules;
    this.periods = Array.from({ length: periods }, () => ({
      ...{ ...NONE, version: -1, passedUrgent: -1, warm: false, operatingCost: 0, provisional: false, observed: null },
      ...{ built: new Uint8Array(0), key: 0, known: false, cutShort: false, unsolvedIntact: false },
    }));
    this.caches = Array.from({ length: periods > 1 ? periods : 0 }, () => cacheOf(count, observer, 1 / periods));
  }

  /** Leaves the states of the intact cases in `starts`. */
  async solve(plan: Plan, starts: unknown[], extent: Extent): Promise<Outcome<Observed>> {
    const { search, observer, cases, periods } = this;
    const { warm, casesToSee, urgentOnly, suspects } = extent;
    const { ignored, version } = cases;
    const list = suspects ? cases.withFirst(suspects, urgentOnly) : cases.list;
    const outcome: Outcome<Observed> = Object.assign(objectiveOf(NONE, planCost(search.costs, plan)), {
      sequence: search.evaluations + 1,
      partial: false,
      provisional: false,
      version,
      urgent: 0,
      passedUrgent: -1,
      observed: null,
    });
    const urgent = cases.swept && casesToSee < Infinity && !suspects ? cases.urgent : Infinity;
    const end = urgentOnly && !suspects ? cases.urgent : list.length;
    for (let period = 0; period < periods.length; period++) this.begin(plan, period, extent);
    const states = search.economic ? await this.dispatch(starts, warm, list.slice(0, end)) : starts;
    // Where no sweep follows, the first plan is where a user waits for one.
    const sweeping = !cases.swept && search.evaluations === 0;
    let found = 0;
    this.firstViolated = null;
    for (let k = 0, enough = false; k < end; k++) {
      const which = list[k];
      const solver = search.solvers[which.scenario];
      const period = periods[solver.period];
      enough ||= found > 0 && (k === urgent || suspects !== undefined);
      if (period.known || !solver.applies(period.built, which)) continue;
      const hopeless = urgentOnly ? period.unsolvedIntact : !outcome.converged;
      if (hopeless || enough || (found >= casesToSee && !(cases.swept && k < urgent))) {
        outcome.partial = period.cutShort = true;
        if (periods.length === 1) break;
        continue;
      }
      if (sweeping) search.options.onSweep?.({ solved: k, total: end });
      const pause = search.budget.check(search.evaluations);
      if (pause) await pause;
      const pending = solver.simulate(period.built, which, warm ? states[which.scenario] : undefined);
      const flow = 'then' in pending ? await pending : pending;
      const violations = solver.measure(flow, ignored[which.scenario]);
      search.solves++;
      search.solvesSinceSweep++;
      addViolations(period, violations);
      outcome.converged &&= violations.converged;
      period.unsolvedIntact ||= !flow.converged && which.kind === 'INTACT';
      if (flow.converged && which.kind === 'INTACT') states[which.scenario] = solver.intactState;
      if (flow.converged) observer.periods[solver.period].see(solver, flow, violations);
      if (isFeasible(violations)) continue;
      if (found++ === 0) this.firstViolated = which;
      if (suspects) continue;
      if (solver.swept) cases.makeUrgent(which);
      else if (k > 0) list.unshift(...list.splice(k, 1));
    }
    if (sweeping) search.options.onSweep?.({ solved: end, total: end });
    if (urgent < Infinity) outcome.urgent = cases.urgent;
    if (urgentOnly && found === 0) outcome.passedUrgent = cases.urgentVersion;
    else if (urgentOnly) outcome.partial = true;

    // The urgent cases that have a solution show what to build for those that have none.
    const observes = (outcome.converged || urgentOnly) && list.length > 0;
    for (let k = 0; k < periods.length; k++) {
      const period = periods[k];
      addViolations(outcome, period);
      outcome.operatingCost += period.operatingCost;
      outcome.provisional ||= period.provisional;
      if (period.known || !observes) continue;
      period.observed = observer.periods[k].end();
      if (urgentOnly) period.passedUrgent = cases.urgentVersion;
      if (periods.length > 1 && !period.cutShort && period.converged) this.caches[k].set(period.key, outcomeOf(period));
    }
    if (observes) outcome.observed = observer.combine(plan, periods);
    return outcome;
  }

  /** Dispatches the scenarios of the years that are not known, and leaves that in `starts`. Gives the simulators' states. */
  private async dispatch(starts: unknown[], warm: boolean, scope: readonly OutageCase[]): Promise<unknown[]> {
    const states: unknown[] = [];
    const inScope = new Set(scope.map(({ scenario }) => scenario));
    for (const [scenario, solver] of this.search.solvers.entries()) {
      const [period, dispatcher] = [this.periods[solver.period], solver.dispatcher!];
      if (period.known) continue;
      const from = (starts[scenario] as Dispatch | undefined) ?? null;
      // A scenario that is not solved is taken to cost what it did.
      const skipped = warm && !inScope.has(scenario) ? from : null;
      const dispatch =
        skipped ??
        (await (warm ? dispatcher.redispatch(period.built, from, scope) : dispatcher.dispatch(period.built)));
      starts[scenario] = dispatch;
      if (!dispatch.cold) states[scenario] = dispatch.basis.state;
      period.operatingCost += dispatcher.weight * dispatch.costPerHour;
      period.provisional ||= skipped !== null || !(dispatch.cold || dispatch.exact);
    }
    return states;
  }

  /** A year that is known is not solved again, unless its violations must be met in turn to find where to stop. */
  private begin(plan: Plan, k: number, { warm, casesToSee, urgentOnly }: Extent): void {
    const { cases } = this;
    const period = this.periods[k];
    period.built = this.search.rules.builtBy(plan, k);
    period.known = period.cutShort = period.unsolvedIntact = false;
    if (this.caches.length > 0) {
      const before = this.caches[k].get((period.key = this.caches[k].keyOf(period.built)));
      const holds = before && cases.stillHolds(before, urgentOnly) && (warm || !before.warm);
      if (holds && (casesToSee === Infinity || isFeasible(before)))
        return void Object.assign(period, before, { known: true });
    }
    clearViolations(period);
    period.version = cases.version;
    period.passedUrgent = -1;
    period.warm = warm;
    period.operatingCost = 0;
    period.provisional = false;
    period.observed = null;
    this.observer.periods[k].begin(period.built);
  }
}

function outcomeOf<Observed>(period: Period<Observed>): PeriodOutcome<Observed> {
  const { version, passedUrgent, warm, operatingCost, provisional, observed } = period;
  return Object.assign(objectiveOf(period, 0, operatingCost), { version, passedUrgent, warm, provisional, observed });
}
