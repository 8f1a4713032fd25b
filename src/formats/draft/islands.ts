import type { Network } from '../../grid/network.js';
import { corridorsByBus, otherEnd } from '../../grid/topology.js';

/** For each bus, the first bus of the island that existing circuits join it to. */
export function islandsOf(network: Network): number[] {
  const incident = corridorsByBus(network);
  const islands = network.buses.map(() => -1);
  for (const first of islands.keys()) {
    if (islands[first] >= 0) continue;
    islands[first] = first;
    const reached = [first];
    for (const bus of reached) {
      for (const corridor of incident[bus]) {
        const neighbour = otherEnd(network, corridor, bus);
        if (network.corridors[corridor].circuits === 0 || islands[neighbour] >= 0) continue;
        islands[neighbour] = first;
        reached.push(neighbour);
      }
    }
  }
  return islands;
}
