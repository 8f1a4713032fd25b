import type { Network } from '../../grid/network.js';
import { otherEnd } from '../../grid/topology.js';

/**
 * The shortest distance from any of `sources` to each bus reached, given each corridor's length (infinite if it cannot
 * be crossed). It stops early at `target`.
 */
export function distances(
  network: Network,
  incident: number[][],
  lengths: number[],
  sources: number[],
  target?: number,
): Map<number, number> {
  const settled = new Map<number, number>();
  const open = new Map(sources.map((bus) => [bus, 0]));
  while (open.size > 0 && !(target !== undefined && settled.has(target))) {
    let [bus, distance] = [-1, Infinity];
    for (const [other, length] of open) if (length < distance) [bus, distance] = [other, length];
    open.delete(bus);
    settled.set(bus, distance);
    for (const corridor of incident[bus]) {
      const next = otherEnd(network, corridor, bus);
      const length = distance + lengths[corridor];
      if (!settled.has(next) && length < (open.get(next) ?? Infinity)) open.set(next, length);
    }
  }
  return settled;
}
