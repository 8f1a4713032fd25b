// Plans in the user's own identifiers.
import { DECISION_KINDS, type DecisionKind, decisionsOf, KINDS_IN_ORDER, locateDecision } from './decisions.js';
import { type Fault, InputError } from './fault.js';
import type { Network } from './network.js';
import { PlanRules } from './plan-rules.js';
import { emptyPlan, type Plan } from './plan.js';
import { discountFactor, type Horizon, NO_YEARS, periodOf } from './years.js';

export interface Addition {
  /** The corridor's, bus's or project's identifier in the imported data. */
  key: string;
  added: number;
  /** Left out in a run without years. */
  year?: number;
}

/** Each list has an entry for each key and year. */
export interface Additions {
  circuits: Addition[];
  shunts: Addition[];
  /** Left out for a network without projects. */
  projects?: Addition[];
}

/** `added` is 1 by default for a project. `year` is by default the first that is allowed. */
export type AdditionsInput = {
  [List in keyof Additions]?: readonly { key: string; added?: number | null; year?: number | null }[] | null;
};

/** One line of a build list. */
export interface Build {
  variable: number;
  kind: DecisionKind;
  /** Of the corridor, bus or project. */
  position: number;
  key: string;
  added: number;
  year: number | null;
  /** Of all that is added: as the data gives it, and discounted to the first year. */
  cost: number;
  presentValue: number;
}

/** What a plan builds, year by year. */
export function buildsOf(network: Network, plan: Plan, horizon: Horizon = NO_YEARS): Build[] {
  const decisions = decisionsOf(network);
  return [...plan.keys()]
    .filter((variable) => plan[variable] > 0)
    .map((variable) => {
      const { kind, position, period } = locateDecision(network, variable);
      const { key, cost: each } = decisions[variable % decisions.length];
      const [added, year, cost] = [plan[variable], horizon.years.at(period) ?? null, plan[variable] * each];
      return { variable, kind, position, key, added, year, cost, presentValue: cost * discountFactor(horizon, period) };
    });
}

/** `years` are those of the plan's run. */
export function additionsOf(network: Network, plan: Plan, years: readonly number[] = []): Additions {
  if (plan.length > emptyPlan(network, years).length) throw new Error('The plan has more years than were given.');
  const additions: Additions = { circuits: [], shunts: [], ...(network.projects?.length && { projects: [] }) };
  for (const { kind, key, added, year } of buildsOf(network, plan, { years, discountRate: 0 })) {
    additions[DECISION_KINDS[kind].list]!.push({ key, added, ...(year !== null && { year }) });
  }
  return additions;
}

/**
 * The plan with these additions, for a run with these `years`. An addition may also name one of `otherYears`, such as
 * those of scenarios that the run leaves out: it then counts from the run's next year, if there is one. Throws an
 * `InputError` for unknown or repeated keys, other years, numbers out of range, and projects against their rules.
 */
export function planOf(
  network: Network,
  additions: AdditionsInput,
  years: readonly number[] = [],
  otherYears: readonly number[] = [],
): Plan {
  const plan = emptyPlan(network, years);
  const decisions = decisionsOf(network);
  const rules = new PlanRules(network, { years, discountRate: 0 });
  const known = [...new Set([...years, ...otherYears])].sort((a, b) => a - b);
  const faults: Fault[] = [];
  /** By decision: where it was last named. */
  const paths = new Map<number, string[]>();
  for (const kind of KINDS_IN_ORDER) {
    const { list, noun } = DECISION_KINDS[kind];
    const byKey = new Map(decisions.flatMap((one, decision) => (one.kind === kind ? [[one.key, decision]] : [])));
    const seen = new Set<string>();
    const totals = new Map<number, number>();
    additions[list]?.forEach(({ key, added: given, year }, index) => {
      const refuse = (field: string, message: string): void => {
        faults.push({ message, field: [list, String(index), field] });
      };
      const decision = byKey.get(key);
      if (decision === undefined) return refuse('key', `The network has no ${noun} "${key}".`);
      const entry = JSON.stringify([key, kind === 'PROJECT' ? null : (year ?? years.at(0))]);
      if (seen.has(entry)) return refuse('key', `The plan names ${noun} "${key}" twice.`);
      seen.add(entry);

      const added = given ?? (kind === 'PROJECT' ? 1 : NaN);
      const total = (totals.get(decision) ?? 0) + added;
      const { most, effect } = decisions[decision];
      if (!Number.isInteger(added) || added < 0 || total > most) {
        const allowed = kind === 'PROJECT' ? 'is built 0 or 1 times' : `can gain 0 to ${most} ${list}`;
        return refuse('added', `The ${noun} "${key}" ${allowed}, not ${added > 0 ? total : given}.`);
      }
      totals.set(decision, total);
      if (year != null && !known.includes(year)) {
        const choice = known.length > 0 ? `The scenarios' years are ${known.join(', ')}.` : 'No scenario has a year.';
        return refuse('year', `The ${noun} "${key}" cannot be built in ${year}. ${choice}`);
      }
      const earliest = 'project' in effect ? network.projects![effect.project].earliestYear : null;
      const named = year ?? (rules.firstPeriod[decision] < rules.periods ? null : years.at(-1));
      if (added > 0 && named != null && earliest !== null && named < earliest)
        return refuse('year', `The project "${key}" cannot be in service before ${earliest}, so not in ${named}.`);
      const period = year == null ? Math.min(rules.firstPeriod[decision], rules.periods - 1) : periodOf(years, year);
      if (period < rules.periods) plan[period * decisions.length + decision] += added;
      paths.set(decision, [list, String(index), 'key']);
    });
  }
  if (faults.length === 0)
    faults.push(...rules.faultsOf(plan).map(({ decision, message }) => ({ message, field: paths.get(decision)! })));
  if (faults.length > 0) throw new InputError(faults);
  return plan;
}
