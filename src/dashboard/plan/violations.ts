import { type Findings, type LimitCheck, busOrCorridorOf } from '../queries/assessment.js';
import type { UnmendableCase } from '../queries/runs.js';
import type { Case, BusOrCorridor } from '../queries/solutions.js';
import { formatNumber, formatPercent } from '../common/format.js';
import { caseId, limitLabel } from './labels.js';

/** One thing that keeps a plan from being feasible. */
export interface Violation {
  where: Case;
  place: BusOrCorridor | null;
  text: string;
  /** Why the search gave it up, if it did. */
  reason?: Exclude<UnmendableCase['reason'], 'MAX_COST'>;
}

/**
 * What the search gave up, then the worst limit of each other case, and then any other element in violation. Beyond
 * what was given up, each element is named once: a weak corridor would otherwise fill the list with all its cases.
 * What the cost limit left is not hopeless, and counts among the others.
 */
export function violationsOf(
  { violated, overloads, busViolations }: Findings,
  unmendable: UnmendableCase[],
): Violation[] {
  const ofCheck = (check: LimitCheck): Violation => ({
    where: check,
    place: busOrCorridorOf(check),
    text: limitLabel(check),
  });
  const givenUp = unmendable.flatMap((one) =>
    one.reason === 'MAX_COST' ? [] : { ...ofCheck(one), reason: one.reason },
  );
  const others: Violation[] = [
    ...violated.nodes.flatMap(({ worstLimit }) => (worstLimit ? ofCheck(worstLimit) : [])),
    ...overloads.map((where) => {
      const text = `Corridor ${where.corridor.key} at ${formatPercent(where.loading)}`;
      return { where, place: busOrCorridorOf(where), text };
    }),
    ...busViolations.map((where) => ({ where, place: busOrCorridorOf(where), text: busText(where) })),
  ];

  const subject = ({ where, place }: Violation): string =>
    place ? `${place.kind} ${place.key}` : `${where.kind} ${where.contingency}`;
  const hopeless = new Set(givenUp.flatMap(({ where }) => (where.kind === 'INTACT' ? [] : caseId(where))));
  const named = new Set(givenUp.filter(({ where }) => where.kind === 'INTACT').map(subject));
  const violations: Violation[] = [...givenUp];
  for (const other of others) {
    if (hopeless.has(caseId(other.where)) || named.has(subject(other))) continue;
    named.add(subject(other));
    violations.push(other);
  }
  return violations;
}

/** The first few, among which cases that fail as a whole leave room for some elements. */
export function shortListOf(violations: Violation[], length: number): Violation[] {
  const placed = violations.filter(({ place }) => place).length;
  let room = length - Math.min(placed, Math.ceil(length / 2));
  return violations.filter(({ place }) => place ?? room-- > 0).slice(0, length);
}

function busText({ bus, vmPu, voltageExcessPu, unservedMw }: Findings['busViolations'][0]): string {
  if (unservedMw > 0) return `${formatNumber(unservedMw)} MW cut off at bus ${bus.key}`;
  // Rounded away from the limit, so that a violation never reads as the limit itself.
  const round = voltageExcessPu > 0 ? Math.ceil : Math.floor;
  return `Bus ${bus.key} at ${(round(vmPu * 1e4) / 1e4).toFixed(4)} pu`;
}
