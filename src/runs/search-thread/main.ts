// The entry of a thread that makes one search. It never touches the database.
import { once } from 'node:events';
import { parentPort } from 'node:worker_threads';
import { InputError } from '../../grid/fault.js';
import { CopyEncoder } from '../../store/copy-encoder.js';
import { encodeSolution } from '../../store/solution-rows.js';
import { Channel } from './channel.js';
import type { FromThread, ToThread } from './messages.js';
import { searchOrResume } from './resume.js';

const port = parentPort!;
const post = (message: FromThread): void => port.postMessage(message);
const [{ assignment, memory }] = (await once(port, 'message')) as [ToThread & { kind: 'search' }];
const channel = new Channel(memory);
const encoder = new CopyEncoder();
// A simulator may wait on something that Node cannot see. Only the worker decides when the thread ends.
port.on('message', () => {});

try {
  const { stopReason, nodes, dcLowerBound, dispatch } = await searchOrResume(assignment, {
    get cancelled() {
      return channel.cancelled;
    },
    async caughtUp(diverged) {
      post({ kind: 'caught-up', diverged });
      await once(port, 'message');
    },
    write(solution, elapsedSeconds) {
      encodeSolution(encoder, assignment.runId, solution, elapsedSeconds);
      channel.write(encoder.take());
    },
  });
  post({ kind: 'finished', outcome: { stopReason, nodes, dcLowerBound, dispatch } });
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  post({ kind: 'refused', cause: error.message });
}
