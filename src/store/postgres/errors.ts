/** The SQLSTATE or the system's code of an error, whether it comes from pg or through Prisma. */
export function errorCode(error: unknown): string | undefined {
  type Coded = { code?: string; meta?: { driverAdapterError?: { cause?: { originalCode?: string } } } } | null;
  return (error as Coded)?.meta?.driverAdapterError?.cause?.originalCode ?? (error as Coded)?.code;
}

// In turn: a lost connection, a conflict with another transaction, a server that is stopping, starting or on standby,
// no free connection, a lock or a session that timed out, the network, and Prisma's names for the same.
const TRANSIENT_CODES =
  /^(08...|40...|57...|25006|53300|55P03|25P03|E(CONN\w+|PIPE|TIMEDOUT|\w+UNREACH|NOTFOUND|AI_AGAIN)|P10(01|02|08|17))$/;
// pg gives these no code.
const LOST = /Connection terminated|connection error and is not queryable/;
const TIMEOUT = /timeout (expired|exceeded when trying)|Query read timeout|due to connection timeout/;

/** Whether the server gave no answer in time. */
export function isTimeout(error: unknown): boolean {
  return TIMEOUT.test(String(error));
}

/** Whether the same request may succeed later, once the database is back. */
export function isTransient(error: unknown): boolean {
  return TRANSIENT_CODES.test(errorCode(error) ?? '') || LOST.test(String(error)) || isTimeout(error);
}

/** An error's cause on one line, with no stack, query or password. */
export function describeError(error: unknown): string {
  if (error instanceof AggregateError && error.errors.length > 0) return describeError(error.errors[0]);
  const lines = (error instanceof Error ? error.message : String(error)).trim().split(/\s*\n\s*/);
  // Prisma puts the call that failed first, and the cause last.
  const cause = error instanceof Error && error.name.startsWith('Prisma') ? lines.at(-1)! : lines.join(' ');
  return cause.replace(/(:\/\/[^:/@\s]*):\S*@/g, '$1:***@').replaceAll('\0', '');
}
