import { InputError } from '../../grid/fault.js';
import { errorCode } from './errors.js';

const NUL = 'Text cannot hold the character U+0000.';
const REFUSALS: Record<string, string> = {
  '22021': NUL,
  '22P05': NUL,
  '23505': 'An identifier appears twice.',
  '54000': 'An identifier is too long to store.',
};

/** Throws an `InputError` if the database refused the data itself, and else the error as it is. */
export function rethrowRefusal(error: unknown): never {
  const message = REFUSALS[errorCode(error) ?? ''];
  throw message ? new InputError([{ message, field: [] }]) : error;
}
