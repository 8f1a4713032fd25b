import type { OutageCase } from '../cases/cases.js';
import type { FailedCheck } from './failures.js';
import type { Versions } from './tree.js';

/** With no more cases than this, it saves little to find those that bind. */
const FEW_CASES = 24;
/** How many cases are remembered for each addition. */
const NEEDS = 4;

/**
 * The cases that each plan of a search is solved in. With sweeps these are only the ones that were found to bind, and
 * a sweep of all cases has the last word. What cannot be mended is set aside, so that it does not steer the search.
 */
export class BindingCases {
  /** Those that failed last come first. With sweeps the intact ones come before them. */
  list: OutageCase[];
  /** By scenario: the numbers of the limits that are set aside in all its cases. */
  readonly ignored: Set<number>[];
  /**
   * With sweeps: the first this many of `list` are the intact cases, and those that the repair under way has met in
   * violation. While one of them is violated, the rest need not be solved.
   */
  urgent = 0;
  /** Counts the changes of the urgent cases. */
  urgentVersion = 0;
  /** Counts the changes. Outcomes of different versions do not compare. */
  version = 0;

  /** By variable: the cases that last failed with one fewer of its decision in service in its year, the latest first. */
  private readonly needs: (OutageCase[] | undefined)[] = [];
  private readonly bound: Set<OutageCase>;
  private readonly aside = new Map<string, FailedCheck>();
  private readonly asideCases = new Set<OutageCase>();
  private readonly asideScenarios = new Set<number>();

  /** `planned` are all the cases that are not waived. `swept` is false where no sweep will follow, so that all must bind. */
  constructor(
    readonly planned: OutageCase[],
    readonly swept: boolean,
    ignored?: Set<number>[],
  ) {
    const all = !swept || planned.length <= FEW_CASES;
    this.list = planned.filter(({ kind }) => all || kind === 'INTACT');
    this.bound = new Set(this.list);
    this.clearUrgent();
    this.ignored = ignored ?? planned.filter(({ kind }) => kind === 'INTACT').map(() => new Set());
  }

  save(): object {
    const { list, ignored, urgent, urgentVersion, version, needs, bound, aside, asideCases, asideScenarios } = this;
    return { list, ignored, urgent, urgentVersion, version, needs, bound, aside, asideCases, asideScenarios };
  }

  /** Whether to solve `list` is to solve everything. */
  get complete(): boolean {
    return this.list.length === this.planned.length && this.aside.size === 0;
  }

  /** Whether so many bind that it pays to try a plan in the urgent ones first. */
  get many(): boolean {
    return this.list.length > FEW_CASES;
  }

  get setAsideCount(): number {
    return this.aside.size;
  }

  isSetAside(which: OutageCase): boolean {
    return this.asideCases.has(which) || this.asideScenarios.has(which.scenario);
  }

  /** Whether all these failures are set aside. */
  excuses(failures: FailedCheck[]): boolean {
    return failures.every(({ key }) => this.aside.has(key));
  }

  /** Begins a repair. */
  clearUrgent(): void {
    this.urgent = this.list.findLastIndex(({ kind }) => kind === 'INTACT') + 1;
    this.urgentVersion++;
  }

  /** The same contingency in the other years, where it binds. */
  makeUrgentInAllYears({ lost }: OutageCase): void {
    for (const one of this.list.filter((other) => other.lost === lost)) this.makeUrgent(one);
  }

  makeUrgent(which: OutageCase): void {
    const at = this.list.indexOf(which);
    if (at < this.urgent) return;
    this.list.splice(this.urgent++, 0, ...this.list.splice(at, 1));
    this.urgentVersion++;
  }

  /** Whether an outcome still answers for the binding cases, or for the urgent ones. */
  stillHolds({ version, passedUrgent }: Versions, urgentOnly: boolean): boolean {
    return version === this.version && (passedUrgent < 0 || (urgentOnly && passedUrgent === this.urgentVersion));
  }

  needsOf(variable: number): readonly OutageCase[] {
    return this.needs[variable] ?? [];
  }

  noteNeed(variable: number, which: OutageCase): void {
    this.needs[variable] = [...new Set([which, ...this.needsOf(variable)])].slice(0, NEEDS);
  }

  /** The binding cases, or the urgent ones, with those of `first` that bind right after the intact ones. */
  withFirst(first: readonly OutageCase[], urgentOnly: boolean): OutageCase[] {
    const { list } = this;
    const binding = first.filter((one) => this.bound.has(one) && !this.isSetAside(one));
    const rest = urgentOnly ? list.slice(0, this.urgent) : list;
    return [...new Set([...rest.filter(({ kind }) => kind === 'INTACT'), ...binding, ...rest])];
  }

  bind(cases: OutageCase[]): void {
    const added = cases.filter((one) => !this.bound.has(one));
    for (const one of added) this.bound.add(one);
    if (added.length > 0) this.relist();
  }

  /** For a trial: these are planned and bind from now on. */
  add(cases: OutageCase[]): void {
    this.planned.push(...new Set(cases.filter((one) => !this.bound.has(one))));
    this.planned.sort((a, b) => a.number - b.number);
    this.bind(cases);
  }

  /** Lets only these bind, beside the intact cases, unless few bind anyway. Gives those that did before. */
  narrowTo(cases: OutageCase[]): OutageCase[] {
    const before = [...this.bound];
    if (before.length <= FEW_CASES) return before;
    for (const one of before) if (one.kind !== 'INTACT' && !cases.includes(one)) this.bound.delete(one);
    this.relist();
    return before;
  }

  setAside(failure: FailedCheck): void {
    this.setAsideOnly([...this.aside.values(), failure]);
  }

  /** What was set aside before, and is not among these, binds again. */
  setAsideOnly(failures: FailedCheck[]): void {
    if (failures.length === this.aside.size && this.excuses(failures)) return;
    for (const { which } of this.aside.values()) this.bound.add(which);
    for (const set of [this.aside, this.asideCases, this.asideScenarios, ...this.ignored]) set.clear();
    for (const failure of failures) {
      const { key, which, limit, check } = failure;
      this.aside.set(key, failure);
      if (which.kind !== 'INTACT') this.asideCases.add(which);
      else if (check.limit === 'CONVERGENCE') this.asideScenarios.add(which.scenario);
      else this.ignored[which.scenario].add(limit);
    }
    this.relist();
  }

  /** Also outdates every outcome so far. */
  relist(): void {
    this.list = this.planned.filter((one) => this.bound.has(one) && !this.isSetAside(one));
    this.clearUrgent();
    this.version++;
  }
}
