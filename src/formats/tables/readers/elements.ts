import {
  type Draft,
  type DraftBus,
  type DraftGenerator,
  type Elements,
  type SourceRow,
  placeOf,
  NOT_FOUND,
} from '../../draft/draft.js';
import { quoted, type Report } from '../../report.js';
import { type TableName, TABLES } from '../columns.js';
import type { Table, TableRow } from '../table.js';
import { applyPowerFactor, UnitConverter } from '../values/convert.js';
import { statedCostUnit } from '../values/costs.js';
import { MissingValueCheck } from '../values/missing.js';
import { busesNamed, busOf, forgetBusNames } from './bus-names.js';
import { currencyOf, dropReplacedCosts } from './generator-costs.js';

/** What the tables add to. */
export type AddsTo = 'nothing' | 'case' | 'network';

/** Reports each of these fields that is blank in the row. */
export function requireValues(table: TableName, row: TableRow, fields: string[], report: Report): boolean {
  const blank = TABLES[table].columns.filter(({ field }) => fields.includes(field) && row.values[field] === undefined);
  for (const { field, name } of blank) {
    const { file, row: number, columns } = row.origin;
    report.problem({ file, row: number, column: columns[field] ?? name }, 'The value is missing.');
  }
  return blank.length === 0;
}

/** The keys that rows give, which a key made for another row must avoid. */
export function keysOf(rows: TableRow[]): Set<string> {
  return new Set(rows.flatMap(({ values }) => (values.key === undefined ? [] : [String(values.key)])));
}

/** Notes the row that gave or changed each element, since no table may do so twice. */
export class DuplicateRowCheck {
  private readonly rows = new Map<string, SourceRow>();

  isFirst<T extends { key: string; origin: SourceRow }>(
    elements: Elements<T>,
    table: TableName,
    key: string,
    row: TableRow,
  ): boolean {
    const first = this.rows.get(`${table} ${key}`);
    if (first) elements.reportTwice(key, placeOf(row, 'key'), first);
    else this.rows.set(`${table} ${key}`, row.origin);
    return !first;
  }
}

export function updateElement(element: { origin: SourceRow }, { origin }: TableRow, values: object): void {
  Object.assign(element, values, { origin: { ...origin, earlier: element.origin } });
}

function checkShunt(row: TableRow, missing: MissingValueCheck, report: Report): void {
  missing.check(row, 'shuntCost', false);
  if (Number(row.values.shuntMvar) > 0 && row.cells.some((cell) => /^\s*(shunt )?reactor\s*$/i.test(cell))) {
    report.problem(placeOf(row, 'shuntMvar'), "A reactor's size must be negative. This would be read as a capacitor.");
  }
}

/** Adds buses and generators, or changes those with the same identifier. */
export class BusAndGeneratorReader {
  /** The keys of the generators whose rows gave a cost. */
  readonly costed = new Set<string>();
  private readonly duplicates = new DuplicateRowCheck();
  private readonly newBuses: number[] = [];

  constructor(
    private readonly draft: Draft,
    private readonly addsTo: AddsTo,
  ) {}

  readBuses(table: Table, rows: TableRow[]): void {
    const { draft } = this;
    const { buses, report } = draft;
    const idField = !table.headings.has('key') && table.headings.has('name') ? 'name' : 'key';
    if (!table.requireColumns(idField)) return;
    const [converter, missing] = [new UnitConverter(table, draft), new MissingValueCheck(table, report)];
    if (rows.length === 0 && buses.list.length === 0) report.problem({ file: table.sheet.file }, 'There are no buses.');
    for (const row of rows) {
      if (!requireValues(table.name, row, [idField], report)) continue;
      const { values } = row;
      const isNew = table.name === 'buses' && this.isNewBus(row, idField);
      const bus = isNew ? undefined : buses.list[busOf(row, idField, draft)];
      const key = bus?.key ?? String(values[idField]);
      if (!this.duplicates.isFirst(buses, table.name, key, row)) continue;
      converter.convert(row, () => ({ kv: [Number(values.baseKv ?? bus?.baseKv)] }));
      applyPowerFactor(table, row, draft);
      if (table.name === 'buses') missing.check(row, 'pdMw', isNew);
      if (bus) missing.checkYear(row);
      if (table.name === 'shunts') checkShunt(row, missing, report);
      if (values.shuntCost !== undefined) values.costUnit = statedCostUnit(row.units?.shuntCost);
      if (row.units?.shuntCost?.perKm)
        report.problem(placeOf(row, 'shuntCost'), 'A shunt has no length to cost it by.');
      if (bus) updateElement(bus, row, { ...values, key, ...(idField === 'name' && { name: bus.name }) });
      else if (isNew) this.newBuses.push(buses.add({ origin: row.origin, ...values, key } as DraftBus));
    }
    forgetBusNames(draft);
  }

  /** Beside a case, a row may give a bus by its name. At another voltage, it is a new bus of that station. */
  private isNewBus({ values }: TableRow, idField: string): boolean {
    const { buses } = this.draft;
    const text = String(values[idField]);
    if (buses.positions.has(text)) return false;
    const named = this.addsTo === 'nothing' ? [] : busesNamed(text, this.draft);
    return !named.some((bus) => (values.baseKv ?? buses.list[bus].baseKv) === buses.list[bus].baseKv);
  }

  /** Beside a case, a bus that no corridor reaches is more likely mistyped than new. */
  checkNewBuses(): void {
    const { buses, corridors, report } = this.draft;
    if (this.addsTo === 'nothing' || this.newBuses.length === 0) return;
    const reached = new Set(corridors.list.flatMap(({ fromBus, toBus }) => [fromBus, toBus]));
    for (const bus of this.newBuses
      .filter((position) => !reached.has(position))
      .map((position) => buses.list[position])) {
      report.problem(
        placeOf(bus, 'key'),
        `Unknown bus ${quoted(bus.key)}. A new bus needs a corridor that reaches it.`,
      );
    }
  }

  readGenerators(table: Table, rows: TableRow[]): void {
    const { draft, addsTo } = this;
    const { generators, report } = draft;
    if (!(addsTo === 'nothing' ? table.requireColumns('bus', 'pgMw') : table.requireColumns('key'))) return;
    const reserved = keysOf(rows);
    const converter = new UnitConverter(table, draft);
    for (const row of rows) {
      const bus = busOf(row, 'bus', draft);
      const key = String(row.values.key ?? draft.generatorKey(bus, reserved));
      if (!this.duplicates.isFirst(generators, table.name, key, row)) continue;
      const unit = generators.get(key);
      const at = draft.buses.list[bus === NOT_FOUND && unit ? unit.bus : bus];
      converter.convert(row, () => ({ kv: at ? [at.baseKv] : [] }));
      const currency = currencyOf(row, report);
      if (currency !== undefined) {
        row.values.costUnit = currency;
        this.costed.add(key);
      }
      if (unit) dropReplacedCosts(unit, row, report);
      if (unit) updateElement(unit, row, { ...row.values, bus: bus === NOT_FOUND ? unit.bus : bus });
      else if (addsTo !== 'nothing' && row.values.bus === undefined) generators.find(key, placeOf(row, 'key'));
      else {
        requireValues(table.name, row, ['bus', 'pgMw'], report);
        generators.add({ origin: row.origin, ...row.values, key, bus } as DraftGenerator);
        if (addsTo !== 'nothing') report.warn(row.origin, 'These generators were added to the network', key);
      }
    }
  }
}
