import type { Sheet } from '../../files/sheet.js';
import { TABLE_NAMES, type TableName, TABLES } from '../columns.js';
import type { HeadingReader } from '../headings/mapping.js';
import { findHeader } from './header.js';

/** The fields that give away a table whose name does not, from the most telling. */
const SIGNATURES: [TableName, ...string[]][] = [
  ['dispatch', 'scenario', 'generator', 'pgMw'],
  ['demand', 'scenario', 'bus', 'pdMw'],
  ['scenarios', 'scenario', 'demandScale'],
  ['corridors', 'fromBus', 'toBus', 'xPu'],
  ['contingencies', 'contingency', 'fromBus', 'toBus'],
  ['corridors', 'fromBus', 'toBus'],
  ['costs', 'key', 'cost'],
  ['costs', 'key', 'maxAdd'],
  ['buses', 'key', 'reference'],
  ['buses', 'key', 'baseKv', 'pdMw'],
  ['generators', 'bus', 'pgMw'],
  ['buses', 'key', 'pdMw'],
  ['buses', 'key', 'latitude'],
  ['shunts', 'key', 'shuntMaxAdd'],
  ['contingencies', 'contingency', 'corridor'],
  ['contingencies', 'contingency', 'generator'],
  ['contingencies', 'contingency', 'bus'],
  ['contingencies', 'contingency', 'link'],
  ['costs', 'key', 'totalCost'],
  ['costs', 'key', 'costPerKm'],
  ['scenarios', 'year', 'demandScale'],
  ['buses', 'name', 'pdMw'],
  ['buses', 'name', 'latitude'],
  ['generators', 'key', 'costPerMwh'],
];

export function wordsOfName({ name }: Sheet): string[] {
  return name
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .split(/\P{L}+/u)
    .filter(Boolean);
}

/**
 * Which table a sheet holds, by its name or else by its headings. Null if it holds none. Unless `hasNetwork`, a sheet
 * that could be the buses is not taken for a forecast.
 */
export function identifyTable(sheet: Sheet, reader: HeadingReader, hasNetwork: boolean): TableName | null {
  const words = wordsOfName(sheet);
  const found = new Map<TableName, Set<string> | undefined>();
  const has = (table: TableName, ...fields: string[]): boolean => {
    if (!found.has(table)) found.set(table, findHeader(sheet, table, reader)?.fields);
    return fields.every((field) => found.get(table)?.has(field));
  };
  // Some call their AC lines links.
  const isLinks = (): boolean => !has('corridors', 'xPu') && (has('links', 'pMw') || words.includes('hvdc'));
  if (words.some((word) => TABLES.cost_curves.names.test(word)) && has('cost_curves', 'generator', 'costPerHour'))
    return 'cost_curves';
  // A list of projects is told by its actions. Without them it lists candidates.
  const named = TABLE_NAMES.filter((table) => table !== 'projects' && table !== 'cost_curves').filter(
    (table) => words.some((word) => TABLES[table].names.test(word)) && (table !== 'links' || isLinks()),
  );
  if (named.at(-1) === 'links') return 'links';
  const fitting = SIGNATURES.filter((signature) => has(...signature)).map(([table]) => table);

  // In `candidate lines` and `bus coordinates`, the table that adds to another is meant.
  const fits = (table: TableName): boolean => fitting.some((other) => TABLES[other].columns === TABLES[table].columns);
  const exact = named.length === 1 && words.length === 1;
  // Read as corridors, a list such as `line outages` would change nothing, and be lost without a word.
  if (fits('contingencies') && words.some((word) => /^outages?$/.test(word))) return 'contingencies';
  if (TABLES.contingencies.names.test(words.at(-1) ?? '')) return 'contingencies';
  const byName = exact || named.includes('contingencies');
  // In `generator costs`, or in `costs` by the MWh, no corridor is meant.
  if (named.includes('costs') && has('generators', 'key', 'costPerMwh') && !has('corridors', 'fromBus'))
    return 'generators';
  const table = named.findLast(fits) ?? (byName ? named.at(-1) : (fitting[0] ?? named.at(-1)));

  // Beside a bus's type or a unit's bus, a year is more likely when it was built.
  const byYear = (name: TableName, element: string, value: string): boolean =>
    has(name, element, 'years') || has(name, element, 'year', value);
  const mayBeDemand = !table || table === 'buses' || (table === 'generators' && !named.includes(table));
  const describesBuses = has('buses', 'reference') || (exact && has('buses', 'baseKv'));
  if (mayBeDemand && (hasNetwork || !table) && !describesBuses && byYear('demand', 'bus', 'pdMw')) return 'demand';
  // Left out, a forecast in another layout would be missed.
  if (!table && words.some((word) => /^forecasts?$/.test(word)) && (has('demand', 'year') || has('demand', 'bus')))
    return 'demand';
  const mayBeDispatch = !table || (table === 'generators' && !has('generators', 'bus'));
  return mayBeDispatch && byYear('dispatch', 'generator', 'pgMw') ? 'dispatch' : (table ?? null);
}
