import type { Outage } from '../../draft/contingencies.js';
import { type Draft, placeOf, NOT_FOUND } from '../../draft/draft.js';
import { type Place, quoted } from '../../report.js';
import { busOf } from './bus-names.js';
import { requireValues } from './elements.js';
import type { Table, TableRow } from '../table.js';

/** Reads the contingencies table. A row takes out one circuit, unit or bus, and rows of one name happen together. */
export function readContingencies(table: Table, rows: TableRow[], draft: Draft): void {
  if (!table.requireColumns('contingency')) return;
  const byEnds = draft.corridorsByEnds();
  const groups = new Map<string, { place: Place; outages: Outage[] }>();
  for (const row of rows) {
    if (!requireValues(table.name, row, ['contingency'], draft.report)) continue;
    const key = String(row.values.contingency);
    if (!groups.has(key)) groups.set(key, { place: placeOf(row, 'contingency'), outages: [] });
    const outage = outageOf(row, byEnds, draft);
    if (outage) groups.get(key)!.outages.push(outage);
  }
  for (const [key, { place, outages }] of groups) draft.contingencies.add(key, place, outages);
}

type Between = ReturnType<Draft['corridorsByEnds']>;

function outageOf(row: TableRow, between: Between, draft: Draft): Outage | undefined {
  const { corridor, fromBus, toBus, generator, bus, link } = row.values;
  const named = [corridor ?? fromBus ?? toBus, generator, bus, link].filter((value) => value !== undefined);
  if (named.length !== 1) {
    const message =
      named.length === 0
        ? 'The row takes out nothing. Give a corridor, a generator or a bus.'
        : 'A row takes out one circuit, generator or bus. Give each a row of its own, under the same name.';
    return void draft.report.problem({ file: row.origin.file, row: row.origin.row }, message);
  }
  if (bus !== undefined) return { of: 'buses', position: busOf(row, 'bus', draft), place: placeOf(row, 'bus') };
  if (link !== undefined) {
    const place = placeOf(row, 'link');
    return { of: 'links', position: draft.links.find(String(link), place), place };
  }
  if (generator !== undefined) {
    const place = placeOf(row, 'generator');
    return { of: 'generators', position: draft.generators.find(String(generator), place), place };
  }
  const place = placeOf(row, corridor === undefined ? 'toBus' : 'corridor');
  const position = corridor === undefined ? corridorByEnds(row, between, draft) : corridorByKey(row, draft);
  return { of: 'corridors', position, place };
}

function corridorByKey(row: TableRow, draft: Draft): number {
  const position = draft.corridors.find(String(row.values.corridor), placeOf(row, 'corridor'));
  if (position === NOT_FOUND) return NOT_FOUND;
  const { key, fromBus, toBus } = draft.corridors.list[position];
  for (const field of ['fromBus', 'toBus']) {
    if ([NOT_FOUND, fromBus, toBus].includes(busOf(row, field, draft))) continue;
    const [from, to] = [fromBus, toBus].map((end) => quoted(draft.buses.list[end]?.key ?? '?'));
    draft.report.problem(placeOf(row, field), `Corridor ${quoted(key)} runs from ${from} to ${to}.`);
  }
  return position;
}

function corridorByEnds(row: TableRow, between: Between, draft: Draft): number {
  if (!requireValues('contingencies', row, ['fromBus', 'toBus'], draft.report)) return NOT_FOUND;
  const [from, to] = [busOf(row, 'fromBus', draft), busOf(row, 'toBus', draft)];
  if (from === NOT_FOUND || to === NOT_FOUND) return NOT_FOUND;
  const found = between(from, to);
  if (found.length === 1) return found[0];
  const ends = [from, to].map((bus) => quoted(draft.buses.list[bus].key)).join(' and ');
  const keys = found.slice(0, 5).map((position) => quoted(draft.corridors.list[position].key));
  draft.report.problem(
    placeOf(row, 'toBus'),
    found.length > 1
      ? `Several corridors join ${ends}. Name one in a corridor column: ${keys.join(', ')}.`
      : `No corridor joins ${ends}.`,
  );
  return NOT_FOUND;
}
