import { type Findings, type LimitCheck, placeIn, type Unmendable } from '../queries/findings.js';
import type { Case, Place } from '../queries/solutions.js';
import { figure, percent } from '../common/format.js';
import { caseId, limitOf } from './wording.js';

/** One thing that keeps a plan from being feasible. */
export interface Shortfall {
  where: Case;
  place: Place | null;
  text: string;
  /** Why the search gave it up, if it did. */
  reason?: Unmendable['reason'];
}

/**
 * What the search gave up, then the worst limit of each other case, and then any other element in violation. Beyond
 * what was given up, each element is named once: a weak corridor would otherwise fill the list with all its cases.
 */
export function shortfallsOf({ violated, overloads, busViolations }: Findings, unmendable: Unmendable[]): Shortfall[] {
  const ofCheck = (check: LimitCheck): Shortfall => ({ where: check, place: placeIn(check), text: limitOf(check) });
  const givenUp = unmendable.map((one) => ({ ...ofCheck(one), reason: one.reason }));
  const others: Shortfall[] = [
    ...violated.nodes.flatMap(({ worstLimit }) => (worstLimit ? ofCheck(worstLimit) : [])),
    ...overloads.map((where) => {
      const text = `Corridor ${where.corridor.key} at ${percent(where.loading)}`;
      return { where, place: placeIn(where), text };
    }),
    ...busViolations.map((where) => ({ where, place: placeIn(where), text: busText(where) })),
  ];

  const subject = ({ where, place }: Shortfall): string => (place ? `${place.kind} ${place.key}` : caseId(where));
  const hopeless = new Set(unmendable.filter(({ kind }) => kind !== 'INTACT').map(caseId));
  const named = new Set(givenUp.filter(({ where }) => where.kind === 'INTACT').map(subject));
  const shortfalls: Shortfall[] = [...givenUp];
  for (const other of others) {
    if (hopeless.has(caseId(other.where)) || named.has(subject(other))) continue;
    named.add(subject(other));
    shortfalls.push(other);
  }
  return shortfalls;
}

function busText({ bus, vmPu, voltageExcessPu, unservedMw }: Findings['busViolations'][0]): string {
  if (unservedMw > 0) return `${figure(unservedMw)} MW cut off at bus ${bus.key}`;
  // Rounded away from the limit, so that a violation never reads as the limit itself.
  const round = voltageExcessPu > 0 ? Math.ceil : Math.floor;
  return `Bus ${bus.key} at ${(round(vmPu * 1e4) / 1e4).toFixed(4)} pu`;
}
