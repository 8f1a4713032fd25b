// Which profile each column of a wide table holds, or each element of a long one.
import { describeProfile, type ProfileName, type SeriesScope } from '../../grid/series/series.js';
import { type ColumnReading, quoted, type Report } from '../report.js';
import {
  type ElementNames,
  type Hints,
  hintsOf,
  isGeneric,
  isOverValues,
  type Match,
  parseValueUnit,
  VALUE_UNITS,
  type ValueUnit,
} from './headings.js';
import { type SeriesColumn, type SeriesTable, wordsOf } from './layout.js';
import type { SeriesMappings } from './options.js';

/** The cells of one profile in one table. */
export interface Channel {
  name: ProfileName;
  column: SeriesColumn;
  /** Positions among the table's records. The channels of a wide table share the list. */
  records: number[];
  /** Undefined where nothing says it. */
  unit: ValueUnit | undefined;
}

/** A column, or the part of one that is for one element, before it is known what that is. */
interface Unresolved extends Pick<Channel, 'column' | 'records'> {
  label: string;
  matches: Match[];
  hints: Hints;
}

const SCOPE_WORDS = { UNIT: 'units', BUS: 'buses', AREA: 'areas', SYSTEM: 'the system' };

/** Notes how each column was read, and warns of all that matches nothing. */
export function channelsOf(
  table: SeriesTable,
  names: ElementNames,
  mappings: SeriesMappings,
  report: Report,
): Channel[] {
  const { sheet, columns, records, time } = table;
  const { file } = sheet;
  const unitOf = (text: string | null | undefined, column?: string): Hints => {
    const unit = text ? parseValueUnit(text) : undefined;
    if (text && !unit)
      report.problem({ file, column }, `${quoted(text)} is not one of ${Object.keys(VALUE_UNITS).join(', ')}.`);
    return unit ? { unit } : {};
  };
  const forAll = mappings.find(sheet, '*');
  if (forAll?.ignore) return [];
  const stated = { ...hintsOf(forAll?.column ?? ''), ...unitOf(forAll?.unit) };
  const ofFile = { ...hintsOf(sheet.name), ...stated };
  const cellsOf = ({ position }: SeriesColumn): string[] => records.map(({ cells }) => cells[position]?.trim() ?? '');
  const others = columns.filter((one) => !one.role && !one.ignored && (one.heading || cellsOf(one).some(Boolean)));
  const measure = others.find(
    (one) =>
      /^(units?|uom)$/.test(wordsOf(one.meaning)) &&
      new Set(cellsOf(one)).size === 1 &&
      parseValueUnit(cellsOf(one)[0]),
  );
  if (measure) ofFile.unit = stated.unit ?? parseValueUnit(cellsOf(measure)[0]);
  const naming = others.filter((one) => one !== measure && namesElements(one));
  const values = others.filter((one) => one !== measure && !naming.includes(one));
  const width = ({ meaning }: SeriesColumn): number =>
    ['UNIT', 'BUS', 'AREA', undefined].indexOf(hintsOf(meaning).scope);
  const [element] = naming.sort((a, b) => width(a) - width(b)) as (SeriesColumn | undefined)[];

  let unresolved: Unresolved[];
  if (element) {
    const byName = new Map<string, number[]>();
    cellsOf(element).forEach((name, record) => (byName.get(name) ?? byName.set(name, []).get(name)!).push(record));
    const { scope } = hintsOf(element.meaning);
    unresolved = values
      .filter(({ meaning }) => isOverValues(meaning))
      .flatMap((column) =>
        [...byName].flatMap(([label, own]) => {
          const mapping = mappings.find(sheet, label);
          if (mapping?.ignore) return [];
          const matches = names
            .matches(mapping?.column ?? label)
            .filter((one) => mapping || one.scope === (scope ?? one.scope));
          const hints = {
            ...hintsOf(column.meaning),
            ...unitOf(column.unit, column.heading),
            ...unitOf(mapping?.unit),
          };
          return { column, records: own, label: label || '(blank)', matches, hints };
        }),
      );
  } else {
    const all = [...records.keys()];
    unresolved = values.map((column) => {
      const { heading, meaning, unit, position } = column;
      const matches = names.matches(meaning);
      const { scope = 'SYSTEM', ...said } = hintsOf(meaning);
      if (matches.length === 0 && isOverValues(meaning) && scope === 'SYSTEM') {
        // A lone column of values may be of the element that its file is named for.
        const ofName = values.length === 1 ? names.matches(sheet.name) : [];
        const ofSystem = (said.quantity ?? ofFile.quantity) ? [{ scope, key: null }] : [];
        matches.push(...(ofName.length > 0 ? ofName : ofSystem).map((one) => ({ ...one, ...said })));
      }
      return {
        column,
        records: all,
        label: heading || `column ${position + 1}`,
        matches,
        hints: unitOf(unit, heading),
      };
    });
  }

  const channels = resolve(unresolved, ofFile, file, report);
  for (const column of columns.filter((one) => one.heading || others.includes(one))) {
    const own = channels.filter((channel) => channel.column === column);
    const [first] = own as (Channel | undefined)[];
    const part =
      time[column.role!] === column ? column.role : column === element ? 'element' : column === measure ? 'unit' : null;
    const read = part ?? (first && (element ? first.name.quantity.toLowerCase() : describeProfile(first.name))) ?? null;
    const known = column.role || naming.includes(column);
    const status: ColumnReading['status'] = read ? 'READ' : column.ignored ? 'IGNORED' : known ? 'UNUSED' : 'UNKNOWN';
    report.noteColumn({
      file,
      heading: column.heading,
      table: 'series',
      column: read,
      unit: first ? (first.unit ?? 'MW') : null,
      status,
    });
    if (element && status === 'UNKNOWN' && !isOverValues(column.meaning))
      report.warn({ file }, 'These columns are neither demand nor output, and were left out', column.heading);
  }
  return channels;
}

/** Whether a heading is such as "bus" or "area name", over the elements of a long table. */
function namesElements({ meaning }: SeriesColumn): boolean {
  const { scope, quantity, unit } = hintsOf(meaning);
  if (/^(element|name|key|series)$/.test(wordsOf(meaning))) return true;
  return isGeneric(meaning) && scope !== undefined && scope !== 'SYSTEM' && !quantity && !unit;
}

/** A name that a bus and an area share is of the kind that the file's name says, else of the kind that fits more names. */
function resolve(unresolved: Unresolved[], ofFile: Hints, file: string, report: Report): Channel[] {
  const counts = new Map<SeriesScope, number>();
  for (const one of unresolved) {
    one.matches = one.matches.filter(({ scope, quantity }) => {
      const said = one.hints.quantity ?? quantity ?? (one.matches.length > 1 ? ofFile.quantity : undefined);
      return scope !== 'UNIT' || said !== 'DEMAND';
    });
    for (const { scope } of one.matches) counts.set(scope, (counts.get(scope) ?? 0) + 1);
  }
  const rank = ({ scope }: Match): number => (scope === ofFile.scope ? unresolved.length + 1 : counts.get(scope)!);
  return unresolved.flatMap(({ column, records, label, matches, hints }) => {
    const [best, next] = matches.sort((a, b) => rank(b) - rank(a)) as (Match | undefined)[];
    if (!best) {
      report.warn({ file }, 'These name no unit, bus or area of the network, and were left out', label);
      return [];
    }
    if (next && rank(next) === rank(best)) {
      const [one, other] = [best, next].map(({ scope }) => SCOPE_WORDS[scope]);
      const advice = `Put the word in the headings, as in "${next.scope.toLowerCase()} ${next.key}", or in the file's name.`;
      report.problem({ file }, `Its names fit both ${one} and ${other}. ${advice}`);
      return [];
    }
    const { scope, key } = best;
    const said = scope === 'UNIT' ? 'OUTPUT' : (hints.quantity ?? best.quantity ?? ofFile.quantity);
    if (!said)
      report.warn({ file }, 'Neither heading nor file name says demand or output, so these were read as demand', label);
    return {
      name: { quantity: said ?? 'DEMAND', scope, key },
      column,
      records,
      unit: hints.unit ?? best.unit ?? ofFile.unit,
    };
  });
}
