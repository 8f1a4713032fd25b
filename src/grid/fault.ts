/** Something wrong with a caller's input, and the path to the field that holds it. */
export interface Fault {
  message: string;
  field: string[];
}

/** Thrown for input that the caller can correct. It carries every fault that was found. */
export class InputError extends Error {
  override readonly name = 'InputError';

  constructor(readonly faults: Fault[]) {
    super(faults.map((fault) => fault.message).join('\n'));
  }
}
