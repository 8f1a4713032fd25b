/** Lets a loop sleep until there is news. News that comes while it is awake ends its next sleep at once. */
export class Wakeup {
  private pending = false;
  private interrupt: (() => void) | null = null;

  readonly wake = (): void => {
    this.pending = true;
    this.interrupt?.();
  };

  /** Returns on news, when `signal` aborts, or after `ms`. */
  async sleep(ms: number, signal?: AbortSignal): Promise<void> {
    if (!this.pending && !signal?.aborted) {
      const timer = setTimeout(this.wake, ms);
      signal?.addEventListener('abort', this.wake);
      await new Promise<void>((resolve) => (this.interrupt = resolve));
      signal?.removeEventListener('abort', this.wake);
      clearTimeout(timer);
    }
    this.pending = false;
  }
}
