import { expect, test } from 'vitest';
import { BufferPool } from '../../src/grid/buffer-pool.js';
import { Random } from '../../src/search/random.js';

test('arrays cut from a slab start empty and aligned, and never overlap, whatever their sizes', () => {
  const [slab, random] = [new BufferPool(), new Random(1)];
  const arrays = Array.from({ length: 250 }, (_, k) => {
    const bytes = random.below(random.pick([2, 100, 3000, 40_000]));
    const offset = slab.take(bytes);
    const array = new Uint8Array(slab.buffer, offset, bytes);
    expect([offset % 8, array.some(Boolean)]).toEqual([0, false]);
    return array.fill(k + 1);
  });
  expect(arrays.every((array, k) => array.every((value) => value === k + 1))).toBe(true);
});
