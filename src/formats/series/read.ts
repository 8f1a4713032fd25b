import type { Network } from '../../grid/network.js';
import { describeProfile, HOUR_MS, type Series } from '../../grid/series/series.js';
import { scopeFinder, sizeOf } from '../../grid/series/shares.js';
import { type InputFile, openFiles } from '../files/open.js';
import type { Sheet } from '../files/sheet.js';
import { limitMessage, LIMITS } from '../limits.js';
import { type Imported, sourcesOf } from '../read.js';
import { Report } from '../report.js';
import { type Channel, channelsOf } from './channels.js';
import { checkSeries } from './checks.js';
import { Clock } from './clock.js';
import { joinPieces, type Piece } from './gaps.js';
import { ElementNames } from './headings.js';
import { type SeriesTable, tableOf } from './layout.js';
import { SeriesMappings, type SeriesOptions } from './options.js';
import { readingsOf } from './readings.js';
import { parseStamp } from './stamps.js';
import { type Timeline, timelineOf } from './timeline.js';
import { decimalMarkIn, valuesOf } from './values.js';

export interface ImportedSeries extends Pick<Imported, 'warnings' | 'columns' | 'sources'> {
  series: Series;
}

/** Values that never pass this, for elements ten times as large, are per unit. */
const MOST_PER_UNIT = 2;

/** Reads hourly demand and renewable output for a network. An `ImportError` lists every problem. */
export async function readSeries(
  files: readonly InputFile[],
  network: Network,
  options: SeriesOptions = {},
): Promise<ImportedSeries> {
  const report = new Report();
  const clock = new Clock(options.timeZone, report);
  if (options.firstDay != null && !(/^\d{4}-/.test(options.firstDay) && parseStamp(options.firstDay, 'DAY')))
    report.problem({}, `The first day must be a date such as 2030-01-01, not "${options.firstDay}".`, ['firstDay']);
  report.throwIfFailed();

  const { cases, studies, sheets } = await openFiles(files, report);
  for (const { file } of [...cases, ...studies]) report.warn({ file }, 'This is no table, and was left out.');
  for (const table of options.tables ?? []) sheets.push({ file: table.name, decimalMark: '.', ...table });
  const [names, mappings] = [new ElementNames(network), new SeriesMappings(options.columns ?? [])];
  const pieces = withoutRealTime(sheets, report).flatMap((sheet) => {
    const table = tableOf(sheet, mappings, report);
    return table
      ? piecesOf(table, channelsOf(table, names, mappings, report), { network, clock, options, report })
      : [];
  });
  mappings.finish(report);
  clock.finish();
  report.throwIfFailed();
  if (pieces.length === 0) {
    const causes = report.warnings.slice(0, 3).map(({ file, message }) => ` ${file}: ${message}`);
    report.refuse(
      {},
      `No table has both a column of time and values for a unit, bus or area of the network.${causes.join('')}`,
    );
  }

  const joined = joinPieces(pieces, options.gaps, clock, report);
  checkSeries(network, joined, report);
  report.throwIfFailed();
  const profiles = joined.profiles.map(({ quantity, scope, key, mw }) => ({ quantity, scope, key, mw }));
  return {
    series: { ...joined, profiles },
    warnings: report.warnings,
    columns: report.columns,
    sources: sourcesOf(files),
  };
}

/** A data set may hold the same year twice, as it was forecast a day ahead and as it came. */
function withoutRealTime(sheets: Sheet[], report: Report): Sheet[] {
  const names = new Set(sheets.map(({ name }) => name.toLowerCase()));
  return sheets.filter(({ file, name }) => {
    const twice = /^real_time_/i.test(name) && names.has(name.toLowerCase().replace('real_time_', 'day_ahead_'));
    if (twice)
      report.warn({}, 'These tables were left out for their DAY_AHEAD versions. To use them, give them alone', file);
    return !twice;
  });
}

function piecesOf(
  table: SeriesTable,
  channels: Channel[],
  { network, clock, options, report }: { network: Network; clock: Clock; options: SeriesOptions; report: Report },
): Piece[] {
  const { file } = table.sheet;
  const readings = channels.length > 0 && readingsOf(table, clock, options, report);
  if (!readings) return [];
  const [first, last] = [Math.min, Math.max].map((pick) =>
    readings.list.reduce((end, { wall }) => pick(end, wall), readings.list[0].wall),
  );
  if ((last - first) / HOUR_MS > LIMITS.hours) {
    const [from, to] = [first, last].map((wall) => new Date(wall).toISOString().slice(0, 10));
    report.refuse({ file }, `Its times run from ${from} to ${to}. ${limitMessage('hours')}`);
  }
  const width = table.columns.reduce((most, { position }) => Math.max(most, position + 1), 0);
  const overlong = table.records.find(
    ({ cells }) => cells.length > width && cells.slice(width).some((cell) => cell.trim()),
  );
  if (overlong)
    report.problem(
      { file, row: overlong.row },
      'The row has more cells than there are headings. A number may hold the delimiter.',
    );

  const [find, mark] = [scopeFinder(network), decimalMarkIn(table, channels)];
  const timelines = new Map<number[], Timeline | null>();
  const unstated = { peakMw: 0, sizeMw: 0 };
  const pieces = channels.flatMap((channel) => {
    const { name, records, unit, column } = channel;
    const elements = find(name)!;
    const sizeMw = elements.reduce((sum, position) => sum + sizeOf(network, name.quantity, position), 0);
    const refuse = (message: string): [] => {
      report.problem({ file, column: column.heading }, `${describeProfile(name)} ${message}`);
      return [];
    };
    if (elements.length === 0 && name.quantity === 'OUTPUT')
      return refuse('has no renewable unit to go to. Mark the units as renewable, or give the output by unit.');
    if (elements.length === 0) return refuse('has no bus in service to go to.');
    if (sizeMw === 0 && (unit === 'pu' || unit === '%') && name.quantity === 'OUTPUT')
      return refuse('is per unit, but the network gives it no capacity.');
    if (!timelines.has(records)) timelines.set(records, timelineOf(table, readings, records, clock, report));
    const timeline = timelines.get(records);
    if (!timeline) return [];
    const values = valuesOf(table, channel, timeline, { mark, sizeMw, clock, report });
    if (!unit) {
      unstated.peakMw = values.mw.reduce((most, mw) => (mw > most ? mw : most), unstated.peakMw);
      unstated.sizeMw = Math.max(unstated.sizeMw, sizeMw);
    }
    return { ...values, name, file };
  });
  if (unstated.peakMw > 0 && unstated.peakMw <= MOST_PER_UNIT && unstated.sizeMw >= 10 * MOST_PER_UNIT) {
    const message = `No value is above ${MOST_PER_UNIT}, so they may be per unit. Put pu or MW in the headings or the file's name, or map the heading * to that unit.`;
    report.problem({ file }, message);
  }
  return pieces;
}
