import { type Draft, NOT_FOUND, placeOf } from '../../draft/draft.js';
import { quoted } from '../../report.js';
import type { TableRow } from '../table.js';

const indexes = new WeakMap<Draft, Map<string, number[]>>();

const loosely = (name: string): string => name.toLowerCase().replace(/\s+/g, ' ').trim();

/** The positions of the buses with this name, in any case. */
export function busesNamed(name: string, draft: Draft): number[] {
  let index = indexes.get(draft);
  if (!index) {
    indexes.set(draft, (index = new Map()));
    for (const [position, bus] of draft.buses.list.entries()) {
      if (!bus.name) continue;
      if (!index.has(loosely(bus.name))) index.set(loosely(bus.name), []);
      index.get(loosely(bus.name))!.push(position);
    }
  }
  return index.get(loosely(name)) ?? [];
}

/** To be called once a table has added or renamed buses. */
export function forgetBusNames(draft: Draft): void {
  indexes.delete(draft);
}

/** The position of the bus that a row gives in this field: by its identifier, or else by its name. */
export function busOf(row: TableRow, field: string, draft: Draft): number {
  if (row.values[field] === undefined) return NOT_FOUND;
  const { buses, report } = draft;
  const text = String(row.values[field]);
  // Under `From name`, 7 is the bus named so, rather than bus 7.
  const isName = /name\W*$/i.test(row.origin.columns[field]?.slice(-20) ?? '');
  const named = buses.positions.has(text) && !isName ? [] : busesNamed(text, draft);
  if (named.length === 0) return buses.find(text, placeOf(row, field));
  if (named.length === 1) return named[0];
  const choices = named.slice(0, 5).map((position) => {
    const { key, baseKv } = buses.list[position];
    return baseKv ? `${quoted(key)} (${baseKv} kV)` : quoted(key);
  });
  report.problem(
    placeOf(row, field),
    `Several buses are named ${quoted(text)}. Give the identifier of one: ${choices.join(', ')}.`,
  );
  return NOT_FOUND;
}
