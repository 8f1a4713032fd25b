import { type Fault, InputError } from '../grid/fault.js';
import { isId, refusal } from '../service/input-checks.js';

/** The number behind an id. Null for text that no row can have as its id. */
export function idOf(text: string): number | null {
  return /^[1-9]\d*$/.test(text) && isId(Number(text)) ? Number(text) : null;
}

export function solutionId({ runId, sequence }: { runId: number; sequence: number }): string {
  return `${runId}-${sequence}`;
}

export function solutionKeyOf(text: string): [runId: number | null, sequence: number | null] {
  const [, runId = '', sequence = ''] = /^(\d+)-(\d+)$/.exec(text) ?? [];
  return [idOf(runId), idOf(sequence)];
}

export function noSuch(noun: string, id: string, ...field: string[]): InputError {
  return refusal(`There is no ${noun} ${JSON.stringify(id)}.`, ...field);
}

/** The number behind an id that the input needs. Throws an `InputError` for `field` if there can be no such row. */
export function requiredId(noun: string, text: string, ...field: string[]): number {
  const id = idOf(text);
  if (id === null) throw noSuch(noun, text, ...field);
  return id;
}

export function optionalId(noun: string, text: string | null | undefined, ...field: string[]): number | null {
  return text == null ? null : requiredId(noun, text, ...field);
}

export function scenarioIdsOf(ids: readonly string[]): number[] {
  return ids.map((id, index) => requiredId('scenario', id, 'scenarioIds', String(index)));
}

/** Whether PostgreSQL can hold this text: it has no NUL, and no half of a surrogate pair. */
export function isStorable(text: string): boolean {
  return !/[\0\p{Surrogate}]/u.test(text);
}

/** Throws an `InputError` that names each text and number within `input` that the database could not take. */
export function checkStorable(input: unknown): void {
  const faults: Fault[] = [];
  const visit = (value: unknown, field: string[]): void => {
    const refuse = (reason: string): void => void faults.push({ message: `${field.join('.')} ${reason}.`, field });
    if (typeof value === 'string' && !isStorable(value)) refuse('holds U+0000 or another invalid character');
    // GraphQL reads a literal such as 1e999 as infinity.
    else if (typeof value === 'number' && !Number.isFinite(value)) refuse('is too large');
    else if (typeof value === 'object' && value !== null) {
      // What a file holds is for its reader to judge.
      for (const [name, part] of Object.entries(value)) {
        if (name !== 'text' && name !== 'base64') visit(part, [...field, name]);
      }
    }
  };
  visit(input, []);
  if (faults.length > 0) throw new InputError(faults);
}

/** Does the work of a mutation. What is wrong with `input` comes back as `userErrors`, in place of the result. */
export async function payload<Result extends object>(
  input: unknown,
  work: () => Promise<Result>,
): Promise<Partial<Result> & { userErrors: Fault[] }> {
  try {
    checkStorable(input);
    return { ...(await work()), userErrors: [] };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { ...({} as Partial<Result>), userErrors: error.faults };
  }
}
