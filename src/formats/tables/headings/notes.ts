import { BASE_MVA } from '../../../grid/network.js';
import type { Sheet } from '../../files/sheet.js';
import { quoted, type Report, withItsUnit } from '../../report.js';
import { parseUnit, quantitiesOf, type Unit, UNSTATED } from '../../units.js';
import type { TableName } from '../columns.js';
import type { Header } from '../layout/header.js';
import type { Heading } from './choose.js';
import { RANK, withUnit } from './match.js';
import { isAbout, type Topic } from './topics.js';

const TOPIC_OF: Partial<Record<string, Topic>> = {
  impedance: 'xPu',
  susceptance: 'bPu',
  rating: 'ratingMva',
  money: 'cost',
  mw: 'pdMw',
  km: 'lengthKm',
};
const NOTE_ROWS = 10;

const NUMBER = String.raw`([1-9]\d{0,2},000|\d+(?:[.,]\d+)?)`;
const STATED_BASE = new RegExp(
  String.raw`(?:base[ _]?(?:\(?mva\)?|power)|mva[ _]?base|s_?base|system base)(?: is| of|[\s:=])*${NUMBER}|` +
    String.raw`\b(?:on|base(?: of|:)?) (?:an? )?${NUMBER}[ -]?mva|${NUMBER}[ -]?mva base`,
  'gi',
);
const OWN_BASE = /\bon (?:the |their |its )?(?:own|nameplate|transformer'?s?'?) (?:own )?(?:mva )?(?:base|rating)/i;
const NOT_DEMAND = /\b(solar|wind|pv|generation|reactive|energy forecast)\b/i;

/** A title or a footnote, such as "All costs in k$" or "Base MVA: 200", says what a heading leaves open. */
export function withUnitOfNotes(
  heading: Heading,
  sheet: Sheet,
  header: Header,
  table: TableName,
  report: Report,
): Heading {
  const { column, text, rank } = heading;
  const at = { file: sheet.file, row: header.row };
  const doubt = (message: string): Heading => {
    report.doubt({ ...at, column: text }, `${message} Map the column with its unit.`, withItsUnit(text, column.name));
    return heading;
  };
  const notes = notesOf(sheet, header);
  const clauses = notes.flatMap((note) => note.split(/[;,]|\.\s|\band\b(?=.*\bin\b.*)(?<=\bin\b.*)/));
  const isForecast = heading.year !== undefined && column.field === 'pdMw';
  let unit = heading.unit === UNSTATED ? (unitInClauses(clauses, heading) ?? UNSTATED) : heading.unit;

  if (isForecast && rank <= RANK.ownName && !isAbout('pdMw', text)) {
    const other = clauses.find((clause) => isOtherThanDemand(clause, unit));
    if (other) return doubt(`This would be read as demand in MW, but the table is called ${quoted(other.trim())}.`);
  }
  const noted = unit.cost?.multiple === 1 && rank <= RANK.ownName ? unitInClauses(clauses, heading) : undefined;
  if (noted?.cost && noted.cost.multiple > 1 && !unit.perKm)
    return doubt(`A title or a note says that costs are in ${noted.name}.`);
  const isPerUnit = ['impedance', 'susceptance'].includes(column.quantity) && !unit.physical;
  if (isPerUnit && unit.baseMva === undefined && !header.fields.has('baseMva')) {
    const [base = BASE_MVA, ...others] = basesIn(notes);
    if (others.length > 0) return doubt('The titles and notes name several MVA bases.');
    if (base !== BASE_MVA) {
      const name = `${unit.name || 'pu'} on ${base === 'own' ? 'own base' : `${base} MVA`}`;
      unit = { ...unit, name, baseMva: base };
    }
  }
  if (unit === heading.unit) return heading;
  const message = `These columns name no ${heading.unit.name ? 'base' : 'unit'}, and were read in ${unit.name}, as a title or a note says`;
  report.warn(at, message, quoted(text));
  return { ...heading, ...withUnit(column, unit, rank, table), unit };
}

/** The sheet's name, its titles and its footnotes. */
function notesOf({ name, rows }: Sheet, { first, last }: Header): string[] {
  const footnotes = rows
    .slice(Math.max(last, rows.length - NOTE_ROWS))
    .map((row) => row.filter((cell) => cell.trim()))
    .filter((row) => row.length === 1);
  // A label and its number may stand in two cells.
  const titles = rows
    .slice(0, first - 1)
    .slice(-NOTE_ROWS)
    .map((row) =>
      row.map((cell, offset) => (/^\s*\d/.test(row[offset + 1] ?? '') ? `${cell} ${row[offset + 1]}` : cell)),
    );
  return [name, ...[...titles, ...footnotes].flat()].filter((cell) => cell.trim() && cell.length <= 200);
}

function unitTextOf(clause: string): string {
  const [, bracketed, after] =
    /[([]([^)\]]+)[)\]]|(?:\bin |: ?(?!.*(?:\bin |[([])))(.+?)\.?$/i.exec(clause.trim()) ?? [];
  return bracketed ?? after ?? '';
}

function unitInClauses(clauses: string[], { column, year }: Heading): Unit | undefined {
  const topic = TOPIC_OF[column.quantity];
  if (!topic || (topic === 'pdMw' && column.field !== topic)) return undefined;
  for (const clause of clauses) {
    const unit = parseUnit(column.quantity, unitTextOf(clause));
    // Only a cost can be in a currency, and only a forecast's values in kW.
    const isPlain = unit?.cost ? unit.cost.currency && unit.cost.multiple > 1 : year;
    const isForAll =
      /^\s*all (values|data|parameters|figures)\b/i.test(clause) || (topic === 'bPu' && /\bB\b/.test(clause));
    if (unit?.name && (isPlain || isForAll || isAbout(topic, clause))) return unit;
  }
  return undefined;
}

function isOtherThanDemand(clause: string, unit: Unit): boolean {
  if (NOT_DEMAND.test(clause.replace(/_/g, ' ')) && (/reactive/i.test(clause) || !/load|demand/i.test(clause)))
    return true;
  const text = unitTextOf(clause);
  const isOther = /^[kmgt]wh\b/i.test(text) || quantitiesOf(text).some((one) => ['mvar', 'mva', 'pu'].includes(one));
  return unit === UNSTATED && isOther;
}

function basesIn(notes: string[]): (number | 'own')[] {
  const bases = notes
    .filter((note) => !/convert/i.test(note))
    .flatMap((note): (number | 'own')[] => [
      ...Array.from(note.matchAll(STATED_BASE), ([, ...numbers]) =>
        Number(numbers.find(Boolean)!.replace(/,000$/, '000').replace(',', '.')),
      ),
      ...(OWN_BASE.test(note) ? (['own'] as const) : []),
    ]);
  return [...new Set(bases)];
}
