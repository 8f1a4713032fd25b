import { otherEnd } from '../../grid/topology.js';
import { overloadHeuristic } from './heuristic.js';
import { type FlowPattern, receivingBus, sendingBus } from './flow-pattern.js';

/** Figure 4: the corridor that carries the most power out of an overload's sending side, or into its receiving side. */
export const flowDiversion = overloadHeuristic((pattern, overloaded, hops) => {
  const sending = sendingBus(pattern, overloaded);
  const receiving = receivingBus(pattern, overloaded);
  const nearSending = neighbours(pattern, sending, hops, receiving);
  const nearReceiving = neighbours(pattern, receiving, hops, sending);

  return (corridor) => {
    const i = sendingBus(pattern, corridor);
    const j = receivingBus(pattern, corridor);
    const flow = Math.abs(pattern.flow[corridor]);
    if (i === sending || j === receiving) return flow;
    if (j === sending || i === receiving) return -flow;
    if (nearSending.has(i) && nearSending.has(j)) return -flow;
    if (nearReceiving.has(i) && nearReceiving.has(j)) return -flow;
    if (nearSending.has(i) || nearReceiving.has(j)) return flow;
    if (nearSending.has(j) || nearReceiving.has(i)) return -flow;
    return -Infinity;
  };
});

/** The buses within `hops` corridors of `centre`, less `excluded`. */
function neighbours({ solver }: FlowPattern, centre: number, hops: number, excluded: number): Set<number> {
  const found = new Set([centre]);
  for (let hop = 0; hop < hops; hop++) {
    for (const bus of [...found]) {
      for (const corridor of solver.incident[bus]) found.add(otherEnd(solver.network, corridor, bus));
    }
  }
  found.delete(excluded);
  return found;
}
