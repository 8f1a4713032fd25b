import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { expect, test } from 'vitest';
import { Channel } from '../../src/worker/search-thread/channel.js';
import { until } from '../support/processes.js';

const ROWS = 20_000;
const rowOf = (k: number) => Buffer.alloc(1 + ((k * 7919) % 1500), k);

test('a writer waits while the ring is full, and every byte arrives across the ends of ring and counters', async () => {
  const channel = Channel.create(1500);
  new Int32Array(channel.memory, 0, 2).fill(2 ** 31 - 5000);
  const writer = new Worker(
    `import('${new URL('../../dist/worker/search-thread/channel.js', import.meta.url)}').then(({ Channel }) => {
       const channel = new Channel(require('node:worker_threads').workerData);
       for (let k = 0; k < ${ROWS}; k++) channel.write((${rowOf})(k));
     })`,
    { eval: true, workerData: channel.memory },
  );
  let ended = false;
  void once(writer, 'exit').then(() => (ended = true));

  const taken: Buffer[] = [];
  await until(() => taken.push(channel.take()) && ended);
  const digest = (parts: Buffer[]) => createHash('sha256').update(Buffer.concat(parts)).digest('hex');
  expect(digest(taken)).toBe(digest(Array.from({ length: ROWS }, (_, k) => rowOf(k))));
  expect(Math.max(...taken.map(({ length }) => length))).toBeLessThanOrEqual(2 ** 22);
});
