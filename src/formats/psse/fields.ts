export interface RawLine {
  /** Counts from 1. */
  number: number;
  text: string;
}

/** A quote closes only before a separator, so that a name may hold apostrophes. */
const FIELD =
  /[ \t]*(?:'(.*?)'(?=[ \t]*(?:[,/]|$)|[ \t]+(?:[-+.,\d'"]|\w(?:[ \t,]|$)))|"(.*?)"|'(.*?)'|([^ \t,/]*))[ \t]*(,?)/y;
/** No record comes near this, and it bounds the search for a closing quote. */
const LONGEST_RECORD = 2000;

/**
 * Splits a record at commas or blanks, up to its comment. An omitted field is empty, and a quoted one has apostrophes
 * around it.
 */
export function splitFields(line: string, most = 40): { fields: string[]; comment: string } {
  const text = line.slice(0, LONGEST_RECORD).trim();
  const fields: string[] = [];
  let at = 0;
  while (at < text.length && text[at] !== '/' && fields.length < most) {
    FIELD.lastIndex = at;
    const match = FIELD.exec(text)!;
    fields.push(match[4] ?? `'${(match[1] ?? match[2] ?? match[3]).trim()}'`);
    at = FIELD.lastIndex;
  }
  return { fields, comment: text.slice(at + 1) };
}

/** A record with other text in some fields, by offset. The rest stays as written, and so does a comment if it is kept. */
export function replaceFields(line: string, texts: ReadonlyMap<number, string>, keepsComment = true): string {
  let [result, copied, count, hasComma] = ['', 0, 0, false];
  let end = 0;
  for (let at = 0; !/^\s*(\/|$)/.test(line.slice(at)); at = Math.max(FIELD.lastIndex, at + 1)) {
    FIELD.lastIndex = at;
    const [whole, , , , , comma] = FIELD.exec(line)!;
    const field = whole.slice(0, whole.length - comma.length);
    const start = at + field.length - field.trimStart().length;
    const text = texts.get(count++);
    if (text !== undefined) [result, copied] = [result + line.slice(copied, start) + text, start + field.trim().length];
    [end, hasComma] = [at + whole.trimEnd().length, comma !== ''];
  }
  const omitted = Array.from({ length: Math.max(0, ...[...texts.keys()].map((offset) => offset + 1 - count)) });
  const more = omitted.map((_, index) => (index === 0 && hasComma ? '' : ',') + (texts.get(count + index) ?? ''));
  return result + line.slice(copied, end) + more.join('') + (keepsComment ? line.slice(end) : '');
}
