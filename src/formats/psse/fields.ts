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
