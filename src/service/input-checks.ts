import { InputError } from '../grid/fault.js';

const MAX_TEXT_LENGTH = 500;
const MAX_NOTE_LENGTH = 20_000;
const [FIRST_YEAR, LAST_YEAR] = [1900, 2199];

/** Whether a row could have this id. The database would refuse to compare its ids with any other number. */
export function isId(id: number): boolean {
  return Number.isInteger(id) && id > 0 && id < 2 ** 31;
}

export function refusal(message: string, ...field: string[]): InputError {
  return new InputError([{ message, field }]);
}

/** Throws an `InputError` for `field` if the text is blank, too long, or not such as PostgreSQL can hold. */
export function checkText(text: string | null | undefined, ...field: string[]): void {
  if (text == null || (text.trim() !== '' && text.length <= MAX_TEXT_LENGTH && !/[\0\p{Cs}]/u.test(text))) return;
  throw refusal(`${field[0]} takes text of 1 to ${MAX_TEXT_LENGTH} characters, without U+0000.`, ...field);
}

/** Throws an `InputError` for `field` if free text is too long. */
export function checkNote(text: string | null | undefined, field: string): void {
  if (text == null || text.length <= MAX_NOTE_LENGTH) return;
  throw refusal(`${field} may have ${MAX_NOTE_LENGTH} characters, not ${text.length}.`, field);
}

/** Throws an `InputError` for a year that a table could not have. */
export function checkYear(year: number | null | undefined): void {
  if (year == null || (Number.isInteger(year) && year >= FIRST_YEAR && year <= LAST_YEAR)) return;
  throw refusal(`year must be from ${FIRST_YEAR} to ${LAST_YEAR}, not ${year}.`, 'year');
}
