import { SearchThread } from './thread.js';

/** Gives each attempt a new thread, so that no run sees what another left. One can be started ahead, to save the wait. */
export class ThreadSupply {
  private spare: SearchThread | null = null;

  constructor(private readonly maxMegabytes: number) {}

  prepare(): void {
    this.spare ??= new SearchThread(this.maxMegabytes);
  }

  take(): SearchThread {
    const { spare } = this;
    this.spare = null;
    return spare && !spare.end ? spare : new SearchThread(this.maxMegabytes);
  }

  close(): void {
    this.spare?.stop();
  }
}
