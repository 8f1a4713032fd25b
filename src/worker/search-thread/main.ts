// The entry of a thread that makes one search. It never touches the database.
import { once } from 'node:events';
import { getPriority, setPriority } from 'node:os';
import { parentPort } from 'node:worker_threads';
import { InputError } from '../../grid/fault.js';
import type { SweepProgress } from '../../search/problem.js';
import { CopyEncoder } from '../../store/copy/copy-encoder.js';
import { encodeSolution } from '../../store/solutions/solution-rows.js';
import { Channel } from './channel.js';
import type { FromThread, ToThread } from './messages.js';
import { searchOrResume } from './resume.js';
import { StorageGuard } from './storage-guard.js';

const NICE = 5;
/** A sweep that is over sooner than this is not shown. */
const LONG_SWEEP_MS = 200;

// The API and the database go first when cores are short. Only Linux gives each thread a priority of its own.
if (process.platform === 'linux') {
  try {
    setPriority(Math.max(getPriority(), NICE));
  } catch {
    // A sandbox may forbid it, and the search is as right without.
  }
}

const port = parentPort!;
const post = (message: FromThread): void => port.postMessage(message);
const [{ input, memory }] = (await once(port, 'message')) as [ToThread & { kind: 'search' }];
const channel = new Channel(memory);
const encoder = new CopyEncoder();
const guard = new StorageGuard(input.bytesLeft);
// A simulator may wait on something that Node cannot see. Only the worker decides when the thread ends.
port.on('message', () => {});

let sweepBegan: number | null = null;
function onSweep(progress: SweepProgress): void {
  if (progress.solved === progress.total) [sweepBegan, channel.sweep] = [null, null];
  else if (sweepBegan === null) sweepBegan = performance.now();
  else if (performance.now() - sweepBegan > LONG_SWEEP_MS) channel.sweep = progress;
}

try {
  const outcome = await searchOrResume(input, {
    get mustStop() {
      if (channel.cancelled) return 'CANCELLED';
      return channel.stopReason ?? guard.reason;
    },
    async caughtUp(fromBest) {
      post({ kind: 'caught-up', fromBest });
      await once(port, 'message');
    },
    write(solution, elapsedSeconds) {
      encodeSolution(encoder, input.runId, solution, elapsedSeconds);
      const row = encoder.take();
      guard.see(solution, row.length);
      channel.write(row);
    },
    keep: (checkpoint) => post({ kind: 'checkpoint', checkpoint }),
    onSweep,
    threads: {
      get count() {
        return channel.threads;
      },
    },
  });
  post({ kind: 'finished', outcome });
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  post({ kind: 'refused', cause: error.message });
}
