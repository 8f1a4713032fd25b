// The entry of a thread that takes items of a crew's batches.
import { on } from 'node:events';
import { parentPort, workerData } from 'node:worker_threads';
import { NO_OUTAGE } from '../../grid/in-service.js';
import { openSolvers } from '../cases/prepare.js';
import { SearchStopped } from '../evaluation/budget.js';
import { StateCoder } from '../evaluation/saved-state.js';
import { forgetSolves, type Site } from './job.js';
import { jobOf } from './jobs.js';
import { type Batch, NEXT, type Opening, type Reply, STOPPED } from './messages.js';

const { source, cases, existing, ...given } = workerData as Opening;
// The intact network is known by this very object, and the cases came as copies.
for (const one of cases) if (one.kind === 'INTACT') one.lost = NO_OUTAGE;
const problem = { ...given, simulator: (await import(source.url))[source.name] };
const solvers = await openSolvers(problem, cases);
existing.forEach((found, scenario) =>
  found.forEach((violations, key) => solvers[scenario].existing.set(key, violations)),
);
const coder = new StateCoder(cases);

let stop: Int32Array;
const site: Site = {
  ...{ problem, solvers, cases },
  check() {
    if (Atomics.load(stop, STOPPED)) throw new SearchStopped('CANCELLED');
  },
};

async function takePart({ id, name, count, input, control }: Batch): Promise<void> {
  if (Atomics.load(control, NEXT) >= count) return;
  stop = control;
  forgetSolves(site);
  const { common, items } = coder.read(input) as { common: unknown; items: unknown[] };
  const work = jobOf(name)(site, common);
  for (let item; (item = Atomics.add(control, NEXT, 1)) < count;) {
    // The crew does a failed item again itself, and so meets the error with its type and its stack.
    const result = await work(items[item]).then(
      (value) => coder.write({ value }),
      () => null,
    );
    parentPort!.postMessage({ batch: id, item, result } satisfies Reply);
    if (!result) return;
  }
}

for await (const [batch] of on(parentPort!, 'message')) await takePart(batch);
