// Which failing hours no candidate mends, and which of the others to plan on next.
import type { UnmendableCase } from '../../grid/limit-check.js';
import type { FailingHour, HourCause, HourLimit } from '../../grid/series/check.js';
import type { HourFailure, SolvedHour } from './solve-hours.js';

/** What a search gave up, in an hour that it planned for. */
export type GivenUp = Omit<UnmendableCase, 'scenario'> & { hour: number };

type Verdict = { cause: HourCause; hour: number } | null;

/** A search gives up one limit of the intact network, or a whole contingency. */
function keyOf({ kind, contingency, limit, element }: HourLimit): string {
  return kind === 'INTACT' ? `${limit} ${element}` : `${kind} ${contingency}`;
}

function compareFailures(a: HourFailure, b: HourFailure): number {
  return a.tier - b.tier || a.amount - b.amount;
}

/** An hour that is short of generation with nothing out is not planned for: its flows are of power that is not there. */
export function isShort({ failures }: SolvedHour): boolean {
  return failures.some(({ shortage, kind }) => shortage && kind === 'INTACT');
}

/** The failing hours of one check. */
export class FailingHours {
  private readonly failing: SolvedHour[];
  /** By limit: the hours in which it was given up, and how badly each fails in it. */
  private readonly givenUp = new Map<string, (GivenUp & { failure: HourFailure })[]>();

  constructor(solved: readonly SolvedHour[], givenUp: readonly GivenUp[]) {
    this.failing = solved.filter(({ failingCases }) => failingCases > 0);
    const byHour = new Map(this.failing.map((one) => [one.hour, one]));
    for (const one of givenUp) {
      const key = keyOf(one);
      const failure = byHour.get(one.hour)?.failures.find((other) => keyOf(other) === key);
      if (failure) this.givenUp.set(key, [...(this.givenUp.get(key) ?? []), { ...one, failure }]);
    }
  }

  /** Each shows the worst limit that may yet be mended, or else the worst of all. */
  list(nameOf: (hour: number) => string): FailingHour[] {
    return this.failing.map((solved) => {
      const { hour, failingCases, unservedMw, overloadMva, voltageViolationPu, failures } = solved;
      const shown = this.openIn(solved)[0] ?? failures.find(({ shortage }) => shortage) ?? failures[0];
      const { kind, contingency, limit, element, value, bound } = shown;
      const verdict = this.verdictOn(hour, shown);
      return {
        ...{ hour, name: nameOf(hour), kind, contingency, limit, element, value, bound },
        ...{ failingCases, unservedMw, overloadMva, voltageViolationPu },
        cause: verdict?.cause ?? null,
        sameAs: verdict && verdict.hour !== hour ? nameOf(verdict.hour) : null,
      };
    });
  }

  /**
   * The worst hour of each broken limit, then the next worst of each, and so on. Where a limit was given up in worse
   * hours, it is the middle one of those that remain, so that a few rounds find how far it can be mended.
   */
  worst(count: number, planned: ReadonlySet<number>): number[] {
    const byLimit = new Map<string, (HourFailure & { hour: number })[]>();
    for (const solved of this.failing.filter(({ hour }) => !planned.has(hour))) {
      for (const failure of this.openIn(solved)) {
        const key = keyOf(failure);
        (byLimit.get(key) ?? byLimit.set(key, []).get(key)!).push({ ...failure, hour: solved.hour });
      }
    }
    const queues = [...byLimit].map(([key, failures]) => {
      failures.sort((a, b) => compareFailures(b, a) || a.hour - b.hour);
      return this.givenUp.has(key) ? middlesFirst(failures) : failures;
    });
    queues.sort((a, b) => compareFailures(b[0], a[0]) || a[0].hour - b[0].hour);
    const chosen = new Set<number>();
    for (let rank = 0; chosen.size < count && queues.some((queue) => rank < queue.length); rank++) {
      for (const queue of queues) if (rank < queue.length && chosen.size < count) chosen.add(queue[rank].hour);
    }
    return [...chosen];
  }

  private openIn(solved: SolvedHour): HourFailure[] {
    return isShort(solved) ? [] : solved.failures.filter((failure) => !this.verdictOn(solved.hour, failure));
  }

  /** What was found for one hour holds for those that fail worse in the same limit, and for all if no candidate helps. */
  private verdictOn(hour: number, failure: HourFailure): Verdict {
    if (failure.shortage) return { cause: 'SHORTAGE', hour };
    const tried = this.givenUp.get(keyOf(failure)) ?? [];
    const found =
      tried.find((one) => one.hour === hour) ??
      tried.find((one) => one.reason === 'NO_CANDIDATE' || compareFailures(failure, one.failure) >= 0);
    return found ? { cause: found.reason, hour: found.hour } : null;
  }
}

/** The middle, then the middles of both halves, and so on. */
function middlesFirst<Item>(list: readonly Item[]): Item[] {
  const ordered: Item[] = [];
  const spans = [[0, list.length]];
  for (const [from, to] of spans) {
    if (from === to) continue;
    const middle = (from + to) >> 1;
    ordered.push(list[middle]);
    spans.push([middle + 1, to], [from, middle]);
  }
  return ordered;
}
