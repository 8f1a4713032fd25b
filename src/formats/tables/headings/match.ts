import { isNumeric, isOperatingCost, parseUnit, quantitiesOf, spelled, type Unit, UNSTATED } from '../../units.js';
import { auxiliaryColumns, type Column, columnsOf, TABLE_NAMES, type TableName } from '../columns.js';

/** What a heading says. */
export interface HeadingMatch {
  column: Column;
  /** Null if the heading has a unit that cannot be converted. */
  unit: Unit | null;
  /** Of several headings for one column, the highest is read. */
  rank: number;
  /** In a forecast with a column a year. */
  year?: string;
}

export const RANK = { mapped: 40, ownName: 30, synonym: 20, looseSynonym: 10, reworded: 6, unconvertible: 5 };

const ends = (end: string, number: number): string =>
  ['name', 'busname', 'station', 'substation', 'nodename'].map((noun) => end + noun).join(' ') +
  ` node${number} substation${number} station${number}`;
const seasonal = (stems: string): string => stems.replace(/\w+/g, 'summer$& winter$& $&summer $&winter');
const CURRENTS = 'ampacity imax maxi ratedcurrent maxcurrent currentlimit currentrating';

/** By field, the names that count only where a table has no better one. With `!`, only beside a unit. */
const LOOSE_SYNONYMS: Partial<Record<string, string>> = {
  fromBus: `${ends('from', 1)} sendingend sendingbus hvbus`,
  toBus: `${ends('to', 2)} receivingend receivingbus lvbus`,
  bus: 'busname nodename substation station',
  pdMw: 'peak! peakload peakdemand forecast! loadforecast demandforecast',
  circuits: 'noofcircuits nocircuits parallelcircuits numparallel numberoflines nooflines',
  rPu: 'r1 seriesresistance positivesequenceresistance',
  xPu: 'x1 seriesreactance positivesequencereactance inductance! l!',
  bPu: 'b1 susceptance positivesequencesusceptance shuntsusceptance chargingsusceptance capacitance! c! c1!',
  ratingMva:
    `ratinga contrating continuousrating linerating prefaultrating normal! continuous! summer! winter! ` +
    `${seasonal('rating normal normalrating')} ` +
    `ratedpower rated! sn! smax ${CURRENTS.replace(/(?<!ampacity)( |$)/g, '!$1')}`,
  emergencyRatingMva: seasonal('emergency emergencyrating'),
  baseMva: 'base!',
  frequencyHz: 'f!',
  totalCost: 'total!',
  cost: 'projectcost estimatedcost costestimate investment',
  earliestYear:
    'year isd inservice inserviceyear inservicedate expectedisd plannedisd projectedisd targetisd ' +
    'expectedinservicedate plannedinservicedate commissioning commissioningyear commissioningdate cod',
  lengthKm: 'linelength routelength circuitlength l!',
};

/** The names that are plain only in one table. */
const LOCAL_SYNONYMS: Partial<Record<TableName, Partial<Record<string, string>>>> = {
  demand: { scenario: 'season' },
  generators: { costPerMwh: 'cost! price! offer! bid!', costPerHour: 'cost! fixedcost!' },
  shunts: {
    shuntMvar: 'size stepsize banksize rating q',
    shuntMaxAdd: 'maxadd max maxbanks maxsteps maxnew',
    shuntCost: 'cost unitcost costeach capex',
  },
};

/** What a heading that is only a unit holds: the start of a heading for it, and the units. */
const BARE_UNITS: Partial<Record<TableName, [string, RegExp][]>> = {
  candidates: [['rating', /^(mva|amps|ka)$/i]],
  shunts: [['size', /^[mk]var$/i]],
  demand: [
    ['p', /^[mkg]w$/i],
    ['q', /^[mk]var$/i],
  ],
};

/** `Pd (MW)` and `pd_mw` both become `pdmw`. */
export function normalizeHeading(heading: string): string {
  return spelled(heading).replace(/[^\p{L}\d]/gu, '');
}

/** The column that a heading names, and its unit. */
export function matchHeading(heading: string, table: TableName): HeadingMatch | undefined {
  const byYear = table === 'demand' || table === 'dispatch' ? matchYear(heading, table) : undefined;
  return byYear ?? match(heading, table) ?? matchReworded(heading.slice(0, 200), table);
}

const HALF = /\bhalf\b|\b1\/2\b|½|\/\s?2\b/i;

/** `B/2`, `%X`, `Rating (MVA) normal`, and a unit alone. */
function matchReworded(heading: string, table: TableName): HeadingMatch | undefined {
  const loose = (text: string): HeadingMatch | undefined => {
    const found = match(text, table);
    return found?.unit ? { ...found, rank: Math.min(found.rank, RANK.reworded) } : undefined;
  };
  if (HALF.test(heading)) {
    const whole = loose(heading.replace(HALF, ' '));
    if (whole?.column.field !== 'bPu') return undefined;
    return { ...whole, unit: { ...whole.unit!, name: `${whole.unit!.name || 'pu'} at each end`, isHalf: true } };
  }
  const stem = BARE_UNITS[table]?.find(([, units]) => units.test(heading))?.[0];
  if (stem) return loose(`${stem} (${heading})`);
  const money = parseUnit('money', heading);
  if (money?.perKm && money.cost?.currency) return loose(`cost (${heading})`);
  const [, before, unit, after] = /^(.*)(\(.*\)|\[.*\]|^%)(.+)$/s.exec(heading) ?? [];
  return unit ? loose(`${before} ${after} ${unit}`) : undefined;
}

export function isHeading(cell: string): boolean {
  return /\p{L}/u.test(cell) && TABLE_NAMES.some((table) => match(cell, table));
}

const YEAR = /(?<![\d.,])(?:FY\s?)?((?:19|20|21)\d\d(?:[/-](?:20)?\d\d)?)(?:\.0)?(?![\d.,])/i;

export const SEASON = /summer|winter|spring|autumn/i;

const VARIANT = new RegExp(String.raw`${SEASON.source}|(?<!\p{L})(?:low|medium|central|high)(?!\p{L})`, 'giu');

export function isYear(cell: string): boolean {
  return cell.trim().replace(YEAR, '') === '' && cell.trim() !== '';
}

/** `2030`, `2030 summer (kW)` or `Mvar load 2030/31`. */
function matchYear(heading: string, table: 'demand' | 'dispatch'): HeadingMatch | undefined {
  const text = heading.slice(0, 200);
  const number = YEAR.exec(text)?.[1];
  if (!number) return undefined;
  const year = [number, ...(text.match(VARIANT) ?? [])].join(' ').toLowerCase();
  const rest = text
    .replace(YEAR, ' ')
    .replace(VARIANT, ' ')
    .replace(/\b(year|peak|forecast)\b/gi, '');
  const found = match(rest, table) ?? match(`p ${rest}`, table);
  const fitting = found?.unit ? found : (match(`q ${rest}`, table) ?? found);
  return fitting && /^m(w|var)$/.test(fitting.column.quantity) ? { ...fitting, year } : undefined;
}

const stemsByTable = new Map<TableName, { column: Column; stem: string; rank: number; needsUnit: boolean }[]>();

function stemsOf(table: TableName): NonNullable<ReturnType<typeof stemsByTable.get>> {
  if (!stemsByTable.has(table)) {
    const entry = (column: Column, rank: number) => (word: string) => {
      return { column, rank, stem: word.replace('!', ''), needsUnit: word.endsWith('!') };
    };
    const columns = columnsOf(table);
    stemsByTable.set(table, [
      ...columns.flatMap((one) => one.stems.map(entry(one, RANK.synonym))),
      ...[LOOSE_SYNONYMS, LOCAL_SYNONYMS[table]].flatMap((synonyms) =>
        columns.flatMap((one) => synonyms?.[one.field]?.split(' ').map(entry(one, RANK.looseSynonym)) ?? []),
      ),
    ]);
  }
  return stemsByTable.get(table)!;
}

const BRACKETED_A = /[([,/]\s*a\s*[)\]]?\s*$|\bin a\s*$/;

function match(heading: string, table: TableName): HeadingMatch | undefined {
  const text = spelled(/^(km|miles)$/i.test(heading) ? `length ${heading}` : heading);
  const letters = [...text.matchAll(/[\p{L}\d]/gu)];
  const word = letters.map(([letter]) => letter).join('');
  let unconvertible: HeadingMatch | undefined;
  for (const { column, stem, rank, needsUnit } of stemsOf(table)) {
    const leads = word.startsWith(stem);
    if (!leads && !word.endsWith(stem)) continue;
    const first = leads ? 0 : letters.length - stem.length;
    const [start, end] = [letters[first]?.index, letters[first + stem.length - 1]?.index + 1];
    const rest = `${text.slice(0, start)} ${text.slice(end)}`;
    const size = word.length - stem.length;
    const isApart = !/\p{L}/u.test((leads ? text[end] : text[start - 1]) ?? '');
    // A short unit must stand apart, or `rate_b` and `pv` would gain one, and `bus` would be b in µS.
    if (size === 1 && !(isApart && leads)) continue;
    if (!isApart && (!leads || /^(us|ms|nf|uf|mh|ka|va)$/.test(word.slice(stem.length)))) continue;
    // `Rate A` is the first of a set of ratings, and `Rate (A)` is in amperes.
    if (column.quantity === 'rating' && size === 0 && BRACKETED_A.test(text)) continue;

    let unit = parseUnit(column.quantity, rest);
    if (unit?.name === 'A' && size === 1 && !BRACKETED_A.test(text) && !CURRENTS.split(' ').includes(stem)) continue;
    if (unit === UNSTATED && stem === 'ampacity') unit = parseUnit('rating', 'A');
    if (unit === UNSTATED && stem === 'costperkm') unit = parseUnit('money', '/km');
    // `Cost (M$)` of a generator is what it cost to build.
    if (needsUnit && isOperatingCost(column.quantity) && !unit?.name.includes('/')) continue;
    if (word === 'ratinga' && text.includes('_')) return { column, unit: null, rank: RANK.unconvertible };
    if (unit && !(needsUnit && unit === UNSTATED) && (leads || unit !== UNSTATED)) {
      const isOwnName = word === normalizeHeading(column.name);
      return withUnit(column, unit, isOwnName ? RANK.ownName : leads ? rank : RANK.looseSynonym, table);
    }
    const isUnit = !unit && leads && rank === RANK.synonym && isForeignUnit(rest);
    if (isUnit && isNumeric(column.quantity) && column.quantity !== 'count') {
      unconvertible ??= { column, unit: null, rank: RANK.unconvertible };
    }
  }
  return unconvertible;
}

function isForeignUnit(text: string): boolean {
  const quantities = quantitiesOf(text.replace(/^\s*per\b/, ''));
  return quantities.some((quantity) => quantity !== 'money') && !/^[asw]$/.test(normalizeHeading(text));
}

/** A cost for each km is a column of its own. A value that needs no conversion is preferred to one that does. */
export function withUnit(column: Column, unit: Unit, rank: number, table: TableName): HeadingMatch {
  const perKm = auxiliaryColumns(table).find(({ field }) => field === 'costPerKm');
  if (perKm && column.quantity === 'money' && unit.perKm) return { column: perKm, unit, rank };
  return { column, unit, rank: rank - (unit.physical ? 1 : 0) - (unit.perKm ? 2 : 0) };
}

/** Parts a heading into its name and what may be its unit: the text in brackets, or else a last word that is one. */
export function splitUnit(heading: string): { name: string; unit: string } {
  const text = heading.slice(0, 200).trim();
  const [, before, inside, after] = /^([^([]*)[([]([^)\]]*)[)\]](.*)$/s.exec(text) ?? [];
  if (inside !== undefined) {
    const isPer = /^\s*(per\b|\/)/i.test(after);
    const per = /(\bper\b|\/).*/i.exec(before)?.[0] ?? '';
    return { name: `${before}${isPer ? '' : after}`.trim(), unit: `${inside}${isPer ? after : per && ` ${per}`}` };
  }
  for (const { index } of text.matchAll(/^|[\s_]+/g)) {
    const unit = text.slice(index).replace(/^[\s_]+/, '');
    if (!/^\p{L}$/u.test(unit) && quantitiesOf(unit).length > 0) return { name: text.slice(0, index), unit };
  }
  return { name: text, unit: '' };
}
