import { applyPlan } from '../grid/apply-plan.js';
import { decisionsOf } from '../grid/decisions.js';
import { describeCase, describeLimit } from '../grid/limit-check.js';
import { isUsable, type Network } from '../grid/network.js';
import { isFeasible } from '../grid/objective.js';
import { costsAreCounts } from '../grid/operating-cost.js';
import type { Plan } from '../grid/plan.js';
import { isEconomic } from '../grid/settings.js';
import type { SimulatorFactory } from '../simulation/simulator.js';
import { assess, assessPlan } from './assess.js';
import { SearchStopped } from './evaluation/budget.js';
import type { Assessment, CaseResult, PlanWarning, Reason, Review } from './findings.js';
import { Margins } from './findings/margins.js';
import type { Problem, SweepOptions } from './problem.js';
import { reasonsFor } from './findings/reasons.js';
import type { Crew } from './threads/crew.js';
import { withCrew } from './threads/with-crew.js';

const NAMED = 5;

/**
 * Judges a plan, finds why it has each addition, and warns of what its verdict hides. `ac` checks a DC plan. If
 * `options.signal` aborts before the plan is judged, this rejects. After that it gives what it has.
 */
export async function reviewPlan(
  problem: Problem,
  plan: Plan,
  ac: SimulatorFactory,
  options: SweepOptions = {},
): Promise<Review> {
  return withCrew(problem, options, (crew) => review(crew, plan, ac, options));
}

async function review(crew: Crew, plan: Plan, ac: SimulatorFactory, options: SweepOptions): Promise<Review> {
  const { problem, solvers } = crew.site;
  const margins = new Margins(crew.site);
  const assessment = await assess(crew, plan, options.onSweep, margins);
  const reasons: Reason[] = [];
  let inAc: string | null | undefined = solvers[0].simulator.modelsVoltage ? null : undefined;
  try {
    // That a plan fails in AC matters more than why it was built.
    if (inAc === undefined) inAc = await failsInAc({ ...problem, simulator: ac }, plan, assessment, options);
    for await (const reason of reasonsFor(crew.site, plan, assessment, margins)) reasons.push(reason);
  } catch (error) {
    if (!(error instanceof SearchStopped)) throw error;
  }
  const leftOut: Review['leftOut'] = [];
  if (reasons.length < plan.filter(Boolean).length) leftOut.push('REASONS');
  if (inAc === undefined) leftOut.push('AC_CHECK');
  const messages: Record<PlanWarning['kind'], string | null> = {
    REFERENCE_BEYOND_LIMITS: referenceBeyondLimits(problem, assessment),
    RADIAL_BACKUP: radialBackup(problem, reasons),
    MOSTLY_UNRATED: mostlyUnrated(solvers[0].network, plan),
    FAILS_IN_AC: inAc ?? null,
    COSTS_ARE_COUNTS: countedCosts(problem),
  };
  const warnings = Object.entries(messages).flatMap(([kind, message]) => (message ? { kind, message } : []));
  return { assessment, reasons, warnings: warnings as PlanWarning[], leftOut };
}

function where({ scenarios }: Problem, one: CaseResult): string {
  return `${describeCase(one)}${scenarios.length > 1 ? ` of ${scenarios[one.scenario].name}` : ''}`;
}

export function referenceBeyondLimits(problem: Problem, { cases }: Assessment): string | null {
  const excessMw = ({ referenceExcess: found }: CaseResult): number => Math.abs(found!.pgMw - found!.limitMw);
  const beyond = cases.filter(({ referenceExcess, waived }) => referenceExcess && !waived);
  const intact = beyond.filter(({ kind }) => kind === 'INTACT');
  const worst = (intact.length > 0 ? intact : beyond).sort((a, b) => excessMw(b) - excessMw(a)).at(0);
  if (!worst) return null;
  const { bus, pgMw, limitMw } = worst.referenceExcess!;
  const mw = (value: number): string => value.toLocaleString('en', { maximumFractionDigits: 1 });
  return (
    `The reference bus ${problem.network.buses[bus].key} produces ${mw(pgMw)} MW ${where(problem, worst)}, ` +
    `against a ${pgMw > limitMw ? 'limit' : 'minimum'} of ${mw(limitMw)} MW. The flows are those of a dispatch that ` +
    'cannot happen. Plan under criteria with the distributed balance, or change the dispatch.'
  );
}

function countedCosts({ network, scenarios, settings }: Problem): string | null {
  if (!isEconomic(settings) || !costsAreCounts(network)) return null;
  const effect = scenarios.some(({ hours }) => hours !== 0)
    ? `the plan builds whatever saves more than ${network.operatingCostUnit} 1`
    : 'the plan has the fewest additions that keep the limits, whatever more would save in operation';
  return `Every candidate costs 1, as it does where the data gives no cost, so ${effect}. Give the candidates their costs.`;
}

function radialBackup({ network, settings }: Problem, reasons: Reason[]): string | null {
  if (settings.security !== 'N_MINUS_1') return null;
  const backups = reasons.filter(({ need }) => need?.limit === 'CUT_OFF' && need.kind === 'CIRCUITS');
  if (backups.length === 0) return null;
  const decisions = decisionsOf(network);
  const keys = backups.slice(0, NAMED).map(({ variable }) => decisions[variable % decisions.length].key);
  const more = backups.length > NAMED ? ` and ${backups.length - NAMED} more` : '';
  return (
    `${backups.length === 1 ? 'One circuit is' : `${backups.length} circuits are`} built only to back up a radial ` +
    `branch, such as a spur or a generator's transformer: ${keys.join(', ')}${more}. Security N-1 lets no outage cut ` +
    'anything off. The standard criteria do, as planners do.'
  );
}

export function mostlyUnrated(network: Network, plan: Plan): string | null {
  const built = applyPlan(network, plan).corridors.filter((one) => isUsable(network, one) && one.circuits > 0);
  const unrated = built.filter(({ ratingMva }) => !ratingMva).length;
  if (2 * unrated <= built.length) return null;
  return `${unrated} of the ${built.length} corridors have no rating, so "no overload" says little about this network.`;
}

async function failsInAc(
  problem: Problem,
  plan: Plan,
  inDc: Assessment,
  options: SweepOptions,
): Promise<string | null> {
  const { buses, corridors } = problem.network;
  // With neither resistance, charging nor reactive demand, the data was made for DC alone.
  const hasAcData =
    buses.some(({ qdMvar }) => qdMvar !== 0) || corridors.some(({ rPu, bPu }) => rPu !== 0 || bPu !== 0);
  if (!hasAcData) return null;
  const inAc = await assessPlan(problem, plan, options);
  const failing = inAc.cases.filter((one, k) => !one.waived && !isFeasible(one) && isFeasible(inDc.cases[k] ?? one));
  const worst = failing.includes(inAc.binding) ? inAc.binding : failing.at(0);
  if (!worst) return null;
  return (
    `The plan fails in AC, in ${failing.length} of its ${inAc.cases.length} cases: ${describeLimit(worst.worst!)} ` +
    `${where(problem, worst)}. Start an AC run from it.`
  );
}
