import { quantitiesOf } from '../units.js';

/** How a number format changes what a cell says: 1.08 may show as 108%, and 5,000,000 as $5 M. */
interface Display {
  factor: number;
  unit: string;
}

/** The built-in formats that show a percentage. */
const PERCENT_FORMATS = ['9', '10'];
const NUMBER_CELL =
  /<((?:\w{1,9}:)?)c\s([^<>]{0,300})>((?:<\1f\b[^<>]{0,300}(?:\/>|>[^<]*<\/\1f>))?)<\1v>([^<]{1,40})<\/\1v>/g;
const ENTITIES: Partial<Record<string, string>> = { quot: '"', apos: "'", amp: '&', lt: '<', gt: '>' };

/** The attributes of each element of this name. */
export function* elementsOf(xml: string, name: string): Generator<Partial<Record<string, string>>> {
  for (const [, text] of xml.matchAll(new RegExp(`<(?:\\w{1,9}:)?${name}(\\s[^<>]{0,2000})?/?>`, 'g'))) {
    const found = (text ?? '').matchAll(/\s(?:\w{1,9}:)?(\w{1,40})\s{0,9}=\s{0,9}(?:"([^"]*)"|'([^']*)')/g);
    yield Object.fromEntries(Array.from(found, ([, key, double, single]) => [key, unescaped(double ?? single)]));
  }
}

function unescaped(text: string): string {
  return text.replace(/&(?:#(x?)([\da-f]{1,4})|(\w{2,4}));/gi, (entity, hex: string, code?: string, name?: string) =>
    code ? String.fromCharCode(parseInt(code, hex ? 16 : 10)) : (ENTITIES[name!] ?? entity),
  );
}

/** For each cell style, how it shows a number. Undefined where it shows it as it is. */
export function displaysOf(styles: string): (Display | undefined)[] {
  const section = (name: string): string => {
    const start = styles.search(new RegExp(`<(\\w{1,9}:)?${name}\\b`));
    return start < 0 ? '' : styles.slice(start, styles.indexOf(`${name}>`, start + name.length + 2));
  };
  const custom = new Map(
    Array.from(elementsOf(section('numFmts'), 'numFmt'), (one) => [one.numFmtId, displayOf(one.formatCode ?? '')]),
  );
  return Array.from(elementsOf(section('cellXfs'), 'xf'), ({ numFmtId = '0' }) =>
    custom.has(numFmtId) ? custom.get(numFmtId) : PERCENT_FORMATS.includes(numFmtId) ? displayOf('0%') : undefined,
  );
}

function displayOf(code: string): Display | undefined {
  let [literal, pattern] = ['', ''];
  for (const [token, text, escaped, currency] of code.matchAll(
    /"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|./gu,
  )) {
    if (token === ';') break;
    if (/^[\d#?.,%]$/.test(token)) pattern += token;
    else if ((text ?? escaped ?? currency) !== undefined) literal += text ?? escaped ?? currency;
    else if (/^\p{Sc}$/u.test(token) || (/^[kKM]$/.test(token) && pattern)) literal += token;
    else if (/^[dmyhs]$/i.test(token)) return undefined;
  }
  if (pattern.includes('%')) return { factor: 100, unit: '%' };
  // Each comma after the last digit divides by 1,000.
  const factor = 1000 ** -(/[\d#?](,+)(\.[\d#?]*)?$/.exec(pattern)?.[1].length ?? 0);
  const unit = quantitiesOf(literal).length > 0 ? literal.trim().replace(/[<>&]/g, '') : '';
  return unit || factor !== 1 ? { factor, unit } : undefined;
}

/** Turns each number that shows with a unit into the text that it shows, in full precision. `xml` is in Latin-1. */
export function exposeUnits(xml: string, displays: (Display | undefined)[]): string {
  if (!displays.some(Boolean)) return xml;
  return xml.replace(NUMBER_CELL, (cell, prefix: string, attributes: string, _formula, value: string) => {
    const display = displays[Number(/(?:^|\s)s=["'](\d+)/.exec(attributes)?.[1] ?? 0)];
    if (!display || /(?:^|\s)t=["'](?!n["'])/.test(attributes) || !Number.isFinite(Number(value))) return cell;
    const { factor, unit } = display;
    const shown = Number((Number(value) * factor).toPrecision(15));
    const isUnmarked = factor < 1 && !/\p{L}/u.test(unit);
    const text = isUnmarked ? `#SCALED ${Number(value)} as ${shown}` : `${shown}${unit === '%' ? '' : ' '}${unit}`;
    const position = /\br=["']\w+["']/.exec(attributes)?.[0] ?? '';
    return `<${prefix}c ${position} t="str"><${prefix}v>${Buffer.from(text).toString('latin1')}</${prefix}v>`;
  });
}
