/** A task that could not be done, for a reason that its caller may be told. */
export class TaskError extends Error {
  override readonly name = 'TaskError';

  constructor(
    readonly reason: 'TIME_LIMIT' | 'SIMULATOR_FAILED' | 'UNAVAILABLE',
    message: string,
  ) {
    super(message);
  }
}
