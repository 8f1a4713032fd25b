// What a heading, a name in a long table or a file's name says about a profile.
import type { Network } from '../../grid/network.js';
import type { ProfileName, SeriesQuantity, SeriesScope } from '../../grid/series/series.js';

/** MW for one of each. Energy is that of one interval, and `pu` and `%` are of the size in the network. */
export const VALUE_UNITS = { MW: 1, kW: 1e-3, GW: 1e3, MWh: 1, kWh: 1e-3, GWh: 1e3, pu: 1, '%': 0.01 };
export type ValueUnit = keyof typeof VALUE_UNITS;

export interface Hints {
  quantity?: SeriesQuantity;
  scope?: SeriesScope;
  unit?: ValueUnit;
}

const IDENTIFIER = /^(id|uid|key|name|number|no)$/i;
const WORDS: [RegExp, Hints][] = [
  [/^(demands?|loads?|pd|consumption)$/, { quantity: 'DEMAND' }],
  [/^(outputs?|generation|production|availab(le|ility)|renewables?|wind|solar|pv|hydro)$/, { quantity: 'OUTPUT' }],
  [/^(units?|gen|generators?|plants?)$/, { scope: 'UNIT' }],
  [/^(bus|buses|nodes?|nodal|substations?)$/, { scope: 'BUS' }],
  [/^(areas?|zones?|zonal|regions?|regional)$/, { scope: 'AREA' }],
  [/^(system|total|national)$/, { scope: 'SYSTEM' }],
  [/^(cf|capacityfactor|perunit)$/, { unit: 'pu' }],
  [/^(values?|of|at|in|by|power|actual|forecast)$/, {}],
  [IDENTIFIER, {}],
];
const SEPARATOR = /([\s_:,/()[\]-]+)/;

export function parseValueUnit(text: string): ValueUnit | undefined {
  const bare = text.replace(/[\s.()[\]]/g, '').toLowerCase();
  return (Object.keys(VALUE_UNITS) as ValueUnit[]).find((unit) => unit.toLowerCase() === bare);
}

function hintOf(word: string): Hints | undefined {
  const unit = parseValueUnit(word);
  return unit ? { unit } : word === '' ? {} : WORDS.find(([pattern]) => pattern.test(word.toLowerCase()))?.[1];
}

function partsOf(text: string): string[] {
  return text
    .normalize('NFKC')
    .replace(/(capacity|per)[\s_]+(factor|unit)s?/gi, '$1$2')
    .split(SEPARATOR);
}

/** What any of the words say. Words that disagree say nothing. */
export function hintsOf(text: string): Hints {
  const found = partsOf(text.replace(/(\p{Ll})(\p{Lu}\p{Ll})/gu, '$1 $2')).flatMap((part) => hintOf(part) ?? []);
  const agreed = (['quantity', 'scope', 'unit'] as const).flatMap((field) => {
    const values = new Set(found.flatMap((hints) => hints[field] ?? []));
    return values.size === 1 ? [[field, [...values][0]]] : [];
  });
  return Object.fromEntries(agreed);
}

/** Whether a heading has only words that are known, and so names no element. */
export function isGeneric(text: string): boolean {
  return partsOf(text).every((part, index) => index % 2 === 1 || hintOf(part));
}

/** Whether a heading is such as "MW" or "total demand", over values of no element that it names. */
export function isOverValues(text: string): boolean {
  return text !== '' && isGeneric(text) && !partsOf(text).some((part) => IDENTIFIER.test(part));
}

/** One way to read a heading. */
export interface Match extends Hints, Pick<ProfileName, 'key'> {
  scope: SeriesScope;
}

const folded = (name: string): string =>
  name
    .normalize('NFKC')
    .trim()
    .toLowerCase()
    .replace(/\s+/g, ' ')
    .replace(/^(\d+)[.,]0+$/, '$1');

/** The names of a network's units, buses and areas. */
export class ElementNames {
  private readonly keys: Record<Exclude<SeriesScope, 'SYSTEM'>, Map<string, string | null>>;

  constructor({ buses, generators }: Network) {
    const areas = [...new Set(buses.flatMap(({ area }) => area ?? []))].map((key) => ({ key }));
    this.keys = { UNIT: keysByName(generators), BUS: keysByName(buses), AREA: keysByName(areas) };
  }

  /** The elements that a heading may name. As few known words as will do are taken off its ends, and give the hints. */
  matches(heading: string): Match[] {
    const parts = heading.length > 300 ? [heading] : heading.normalize('NFKC').split(SEPARATOR);
    const words = (parts.length + 1) / 2;
    for (let dropped = 0; dropped < words; dropped++) {
      for (let before = 0; before <= dropped; before++) {
        const [start, end] = [2 * before, parts.length - 2 * (dropped - before)];
        const around = [...parts.slice(0, start), ' ', ...parts.slice(end)].join('');
        const found = isGeneric(around) ? this.named(parts.slice(start, end).join(''), hintsOf(around)) : [];
        if (found.length > 0) return found;
      }
    }
    const [, word, number] = /^(\p{L}+)(\d+)$/u.exec(heading.trim()) ?? [];
    return word && isGeneric(word) ? this.named(number, hintsOf(word)) : [];
  }

  private named(name: string, hints: Hints): Match[] {
    return (['UNIT', 'BUS', 'AREA'] as const).flatMap((scope) => {
      const key = this.keys[scope].get(`=${name.trim()}`) ?? this.keys[scope].get(folded(name));
      const fits = hints.scope === undefined || hints.scope === 'SYSTEM' || hints.scope === scope;
      return key != null && fits ? { ...hints, scope, key } : [];
    });
  }
}

/** A key as it is written comes first, then one in any case, and then a name. Null marks what several elements share. */
function keysByName(elements: readonly { key: string; name?: string | null }[]): Map<string, string | null> {
  const byField = (field: 'key' | 'name'): Map<string, string | null> => {
    const keys = new Map<string, string | null>();
    for (const element of elements) {
      const name = folded(element[field] ?? '');
      if (name) keys.set(name, keys.has(name) ? null : element.key);
    }
    return keys;
  };
  return new Map([...byField('name'), ...byField('key'), ...elements.map(({ key }) => [`=${key}`, key] as const)]);
}
