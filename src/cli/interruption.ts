/** Within the 10 s that Docker waits before it kills. */
const MAX_STOPPING_MS = 9000;
const SIGNALS = ['SIGTERM', 'SIGINT'];

/** The shell's status for a command that Ctrl-C ended. */
export const INTERRUPTED = 130;

/** Resolves on the first SIGTERM or Ctrl-C, after which the process has a few seconds to end by itself. */
export function interruption(): Promise<void> {
  return new Promise<void>((resolve) => {
    // The handlers stay, because npm passes on a signal that the terminal has already sent.
    for (const signal of SIGNALS) process.on(signal, () => resolve());
  }).then(() => {
    setTimeout(() => {
      console.error('Could not stop in good order. Nothing stored is lost, and a worker will take up any open run.');
      process.exit(1);
    }, MAX_STOPPING_MS).unref();
  });
}

/** For work that has nothing open and never yields to a handler. */
export function endAtOnceIfInterrupted(): void {
  for (const signal of SIGNALS) process.removeAllListeners(signal);
}
