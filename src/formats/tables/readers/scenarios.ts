import { makeScenario, type Scenario } from '../../../grid/scenario.js';
import { FINITE, NOT_NEGATIVE, POSITIVE, type ValidRange } from '../../draft/checks.js';
import { type Draft, placeOf, NOT_FOUND } from '../../draft/draft.js';
import { limitMessage, LIMITS } from '../../limits.js';
import { quoted } from '../../report.js';
import { applyPowerFactor } from '../values/convert.js';
import { MissingValueCheck } from '../values/missing.js';
import { areCounted, readYear } from '../values/years.js';
import { busOf } from './bus-names.js';
import { requireValues } from './elements.js';
import type { Table, TableRow } from '../table.js';

const NEEDED: Partial<Record<string, string[]>> = {
  dispatch: ['scenario', 'generator', 'pgMw'],
  demand: ['scenario', 'bus', 'pdMw'],
};

/** Reads the scenarios, dispatch and demand tables. Rows with the same name make one scenario. */
export class ScenarioReader {
  private readonly seen = new Map<string, TableRow>();
  private readonly byName: Map<string, Scenario>;
  private readonly warned = new Set<string>();
  /** The scenarios that these tables gave a year. */
  private readonly dated = new Set<Scenario>();
  private isCounted?: boolean;
  private areas?: Set<string | null | undefined>;

  constructor(private readonly draft: Draft) {
    this.byName = new Map(draft.scenarios.map((scenario) => [scenario.name, scenario]));
    this.isCounted = areCounted(draft.scenarios);
  }

  read(table: Table, rows: TableRow[]): void {
    const { draft } = this;
    const givesLimits = table.headings.has('pminMw') || table.headings.has('pmaxMw');
    const needed = (NEEDED[table.name] ?? ['scenario']).filter((field) => field !== 'pgMw' || !givesLimits);
    const byYear = nameByYear(table, rows);
    const isOwnDemand = table.name === 'demand' && !byYear && !table.headings.has('scenario');
    if (isOwnDemand && draft.buses.list.every(({ pdMw }) => !pdMw)) return this.readOwnDemand(table, rows);
    if (!table.requireColumns(...needed.filter((field) => !byYear || field !== 'scenario'))) return;
    const missing = new MissingValueCheck(table, draft.report);
    for (const row of rows) {
      if (table.header.fields.has('years') && this.isIdle(table, row)) continue;
      if (table.name === 'scenarios') missing.check(row, 'demandScale', Object.keys(row.values).length === 1);
      if (!requireValues(table.name, row, needed, draft.report)) continue;
      const scenario = this.scenarioOf(row);
      this.setYear(table, row, scenario);
      if (table.name === 'dispatch') {
        const position = draft.generators.find(String(row.values.generator), placeOf(row, 'generator'));
        const values = this.numbers(row, { pgMw: FINITE, pminMw: FINITE, pmaxMw: FINITE });
        if (position !== NOT_FOUND && this.isFirst(row, 'generator')) scenario.generators.push({ position, ...values });
      } else if (table.name === 'demand') {
        const position = busOf(row, 'bus', draft);
        applyPowerFactor(table, row, draft);
        const values = this.numbers(row, { pdMw: FINITE, qdMvar: FINITE });
        if (position === NOT_FOUND) continue;
        row.values.bus = draft.buses.list[position].key;
        values.qdMvar ??= this.reactiveDemand(row, position, values.pdMw, byYear);
        if (values.qdMvar === undefined) delete values.qdMvar;
        if (this.isFirst(row, 'bus')) scenario.buses.push({ position, ...values });
      } else if (row.values.area !== undefined) this.scaleArea(scenario, row);
      else if (this.isFirst(row, 'scenario')) {
        const ranges = {
          demandScale: NOT_NEGATIVE,
          generationScale: NOT_NEGATIVE,
          ratingScale: POSITIVE,
          hours: NOT_NEGATIVE,
        };
        Object.assign(scenario, this.numbers(row, ranges));
      }
    }
  }

  /** Where the buses came without demand, a table of loads that names no scenario gives the network's own. */
  private readOwnDemand(table: Table, rows: TableRow[]): void {
    const { draft } = this;
    if (!table.requireColumns('bus', 'pdMw')) return;
    const missing = new MissingValueCheck(table, draft.report);
    for (const row of rows) {
      if (!requireValues(table.name, row, ['bus', 'pdMw'], draft.report)) continue;
      missing.checkYear(row);
      applyPowerFactor(table, row, draft);
      const bus = draft.buses.list[busOf(row, 'bus', draft)];
      if (!bus) continue;
      Object.assign(row.values, { scenario: 'base', bus: bus.key });
      if (this.isFirst(row, 'bus')) Object.assign(bus, this.numbers(row, { pdMw: FINITE, qdMvar: FINITE }));
    }
  }

  /** Merges the rows into what a base network's scenarios already held. */
  finish(): void {
    for (const scenario of this.draft.scenarios) {
      scenario.buses = merged(scenario.buses);
      scenario.generators = merged(scenario.generators);
      scenario.areas = [...new Map(scenario.areas.map((scale) => [scale.area, scale])).values()];
    }
  }

  /** In a column a year, a bus without demand may be blank. Any other would keep today's demand unseen. */
  private isIdle(table: Table, row: TableRow): boolean {
    if (table.name !== 'demand' || row.values.pdMw !== undefined || row.values.qdMvar !== undefined) return false;
    const bus = this.draft.buses.list[busOf(row, 'bus', this.draft)];
    return bus !== undefined && !bus.pdMw;
  }

  /** A forecast of MW alone keeps the bus's power factor. A named scenario keeps its Mvar, and undefined says so. */
  private reactiveDemand(
    row: TableRow,
    position: number,
    mw: number | undefined,
    isForecast: boolean,
  ): number | undefined {
    const { key, pdMw, qdMvar } = this.draft.buses.list[position];
    if (!qdMvar || mw === undefined || mw === pdMw) return undefined;
    const scales = isForecast && pdMw !== undefined && pdMw > 0;
    const message = `No Mvar are given, so these buses keep their ${scales ? 'power factor' : 'Mvar while their MW change'}`;
    const once = `${row.origin.file}\n${key}`;
    if (!this.warned.has(once)) this.draft.report.warn(placeOf(row, 'pdMw'), message, key);
    this.warned.add(once);
    return scales ? (qdMvar * mw) / pdMw : undefined;
  }

  private scenarioOf(row: TableRow): Scenario {
    const { scenarios, report } = this.draft;
    const name = String(row.values.scenario);
    if (!this.byName.has(name)) {
      if (scenarios.push(makeScenario({ name })) > LIMITS.scenarios)
        report.refuse(row.origin, limitMessage('scenarios'));
      this.byName.set(name, scenarios.at(-1)!);
    }
    return this.byName.get(name)!;
  }

  private setYear(table: Table, row: TableRow, scenario: Scenario): void {
    const { report } = this.draft;
    const text = table.auxiliary(row, 'year')?.value;
    const year = text === undefined ? undefined : readYear(String(text), placeOf(row, 'year'), report, this.isCounted);
    if (year === undefined) return;
    this.isCounted ??= areCounted([{ year }]);
    if (this.dated.has(scenario) && scenario.year !== year)
      return report.problem(
        placeOf(row, 'year'),
        `Another row puts scenario ${quoted(scenario.name)} in ${scenario.year}.`,
      );
    scenario.year = year;
    this.dated.add(scenario);
  }

  private scaleArea(scenario: Scenario, row: TableRow): void {
    const { buses, report } = this.draft;
    const area = String(row.values.area);
    this.areas ??= new Set(buses.list.map((bus) => bus.area));
    if (!this.areas.has(area)) report.problem(placeOf(row, 'area'), `No bus is in area ${quoted(area)}.`);
    for (const field of ['generationScale', 'ratingScale', 'hours'].filter((name) => row.values[name] !== undefined)) {
      report.problem(placeOf(row, field), 'Only demand is scaled by area. Give this in a row without an area.');
    }
    const { demandScale = 1 } = this.numbers(row, { demandScale: NOT_NEGATIVE });
    if (requireValues('scenarios', row, ['demandScale'], report) && this.isFirst(row, 'area')) {
      scenario.areas.push({ area, demandScale });
    }
  }

  private numbers<Field extends string>(row: TableRow, ranges: Record<Field, ValidRange>): { [F in Field]?: number } {
    const numbers: { [F in Field]?: number } = {};
    for (const field in ranges) {
      const value = row.values[field];
      if (typeof value !== 'number') continue;
      if (ranges[field].holds(value)) numbers[field] = value;
      else this.draft.report.problem(placeOf(row, field), `It must be ${ranges[field].wanted}, not ${value}.`);
    }
    return numbers;
  }

  /** Whether this is the scenario's first row for the element that `field` names. */
  private isFirst(row: TableRow, field: string): boolean {
    const [scenario, element] = [String(row.values.scenario), String(row.values[field])];
    const key = `${field}\n${scenario}\n${element}`;
    const first = this.seen.get(key);
    if (!first) this.seen.set(key, row);
    else {
      const within = field === 'scenario' ? '' : ` in scenario ${quoted(scenario)}`;
      const message = `Duplicate ${field} ${quoted(element)}${within}: it is also in row ${first.origin.row}.`;
      this.draft.report.problem(placeOf(row, field), message);
    }
    return !first;
  }
}

/** Makes each year a scenario, or each year of a scenario that has several. Returns whether the table goes by year. */
function nameByYear(table: Table, rows: TableRow[]): boolean {
  const isWide = rows.some((row) => row.auxiliary?.year) && !table.headings.has('year');
  if (!isWide && !table.headings.has('year')) return false;
  const isNamed = table.headings.has('scenario');
  const dated = rows.filter(({ auxiliary }) => auxiliary?.year);
  const pairs = new Set(dated.map(({ values, auxiliary }) => `${values.scenario}\n${auxiliary?.year?.value}`));
  if (isNamed && !isWide && pairs.size === new Set(dated.map(({ values }) => values.scenario)).size) return false;
  for (const row of rows) {
    const year = table.auxiliary(row, 'year')?.value;
    if (isNamed && row.values.scenario === undefined) continue;
    row.values.scenario = isNamed ? [row.values.scenario, year].join(' ').trim() : year;
    if (!isNamed) row.origin.columns = { ...row.origin.columns, scenario: row.origin.columns.year };
  }
  return true;
}

function merged<T extends { position: number }>(overrides: T[]): T[] {
  const byPosition = new Map<number, T>();
  for (const override of overrides)
    byPosition.set(override.position, { ...byPosition.get(override.position), ...override });
  return [...byPosition.values()].sort((a, b) => a.position - b.position);
}
