import { otherEnd } from '../../grid/topology.js';
import { relieving } from './heuristic.js';
import { type Picture, receivingBus, sendingBus } from './picture.js';

/** Figure 4: the corridor that carries the most power out of an overload's sending side, or into its receiving side. */
export const flowDiversion = relieving((picture, overloaded, hops) => {
  const sending = sendingBus(picture, overloaded);
  const receiving = receivingBus(picture, overloaded);
  const nearSending = neighbours(picture, sending, hops, receiving);
  const nearReceiving = neighbours(picture, receiving, hops, sending);

  return (corridor) => {
    const i = sendingBus(picture, corridor);
    const j = receivingBus(picture, corridor);
    const flow = Math.abs(picture.flow[corridor]);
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
function neighbours({ condition }: Picture, centre: number, hops: number, excluded: number): Set<number> {
  const found = new Set([centre]);
  for (let hop = 0; hop < hops; hop++) {
    for (const bus of [...found]) {
      for (const corridor of condition.incident[bus]) found.add(otherEnd(condition.network, corridor, bus));
    }
  }
  found.delete(excluded);
  return found;
}
