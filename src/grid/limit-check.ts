import type { CaseKind } from './criteria.js';

/**
 * What a case can break. CUT_OFF is power without a path to the rest of the network, and BALANCE is power that the
 * units cannot cover within their limits.
 */
export const LIMITS = ['CONVERGENCE', 'CUT_OFF', 'BALANCE', 'RATING', 'MIN_VOLTAGE', 'MAX_VOLTAGE'] as const;
export type Limit = (typeof LIMITS)[number];

/** A case by name. */
export interface CaseName {
  /** A position among the problem's scenarios. */
  scenario: number;
  kind: CaseKind;
  /** The key of the corridor, the generator or the listed contingency. Null for the intact network. */
  contingency: string | null;
}

/** How one limit stands in one case. */
export interface LimitCheck extends CaseName {
  limit: Limit;
  /** The key of the corridor for RATING, and of the bus for a voltage or CUT_OFF. Null for a limit on the whole case. */
  element: string | null;
  /** In MVA for RATING, pu for a voltage, and MW for CUT_OFF and BALANCE, where a surplus is negative. Else 0. */
  value: number;
  /** What `value` may reach, in the same unit. */
  bound: number;
  violated: boolean;
}

/**
 * Why a search gave a case up. NO_CANDIDATE: nothing that may be built would help. NOT_ENOUGH: all that helps was built
 * for this case alone, in vain. CONFLICT: it was mended alone, but not together with the other limits and cases.
 * MAX_COST: the plans that were tried for it reached the cost limit. EARLIEST_YEAR: the plan passes it in its last
 * year, with projects that may not be in service as early as this case.
 */
export const UNMENDABLE_REASONS = ['NO_CANDIDATE', 'NOT_ENOUGH', 'CONFLICT', 'MAX_COST', 'EARLIEST_YEAR'] as const;
export type UnmendableReason = (typeof UNMENDABLE_REASONS)[number];

/**
 * A contingency that a search gave up, or a limit of the intact network that it gave up in all of that scenario's cases.
 * For NO_CANDIDATE and NOT_ENOUGH the check is what remained in the best attempt at it, and else in the best plan.
 */
export interface UnmendableCase extends LimitCheck {
  reason: UnmendableReason;
}

/** The waivers under which the plan is feasible, unless the intact network is itself in violation. */
export function waiversFor(cases: readonly Pick<CaseName, 'contingency'>[]): string[] {
  return [...new Set(cases.flatMap(({ contingency }) => contingency ?? []))];
}

/** Such as "with a circuit of 1-2 out". */
export function describeCase({ kind, contingency }: Pick<CaseName, 'kind' | 'contingency'>): string {
  if (kind === 'INTACT') return 'in the intact network';
  if (kind === 'CIRCUITS') return `with a circuit of ${contingency} out`;
  return kind === 'GENERATORS' ? `with unit ${contingency} out` : `in contingency ${contingency}`;
}

/** Such as "1-2 at 104.2% of 100 MVA". */
export function describeLimit({ limit, element, value, bound }: Omit<LimitCheck, 'scenario'>): string {
  const amount = (number: number): string => String(Number(Math.abs(number).toFixed(Math.abs(number) < 1 ? 4 : 1)));
  switch (limit) {
    case 'CONVERGENCE':
      return 'no power flow solution';
    case 'CUT_OFF':
      return `${amount(value)} MW cut off${element === null ? '' : ` at bus ${element}`}${bound > 0 ? `, limit ${amount(bound)}` : ''}`;
    case 'BALANCE':
      return value > 0
        ? `generation ${amount(value)} MW short`
        : `generation ${amount(value)} MW too high at its minimum`;
    case 'RATING':
      return `${element} at ${toldApart((100 * value) / bound, 100, [1, 2, 3])}% of ${amount(bound)} MVA`;
    default:
      return `bus ${element} at ${toldApart(value, bound, [4, 5, 6])} pu, limit ${Number(bound.toFixed(4))}`;
  }
}

/** With the first of these numbers of decimals that tells the value from its limit. */
function toldApart(value: number, limit: number, decimals: number[]): string {
  return value.toFixed(decimals.find((digits) => value.toFixed(digits) !== limit.toFixed(digits)) ?? decimals[0]);
}

const WHY: Record<UnmendableReason, string> = {
  NO_CANDIDATE: 'No candidate helps.',
  NOT_ENOUGH: 'That is with all the candidates that help.',
  CONFLICT: 'It can be mended alone, but no plan was found that also keeps the other limits.',
  MAX_COST: 'No plan within the cost limit was found that mends it and leaves less violation in all.',
  EARLIEST_YEAR: 'The plan mends it later, and has projects that may not be in service by then.',
};

/** What remains wrong in the case, and why. */
export function describeUnmendable(unmendable: Omit<UnmendableCase, 'scenario'>): string {
  return `${describeCase(unmendable)}: ${describeLimit(unmendable)}. ${WHY[unmendable.reason]}`;
}
