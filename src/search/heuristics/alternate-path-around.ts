import { downstream, upstream } from './exists-flow.js';
import { relieving } from './heuristic.js';
import { receivingBus, sendingBus } from './picture.js';

/** Figure 6: the largest flow on another path from the generators to the loads downstream of the overloaded corridor. */
export const alternatePathAround = relieving((picture, overloaded) => {
  const { buses, generators } = picture.condition.network;
  const beyond = downstream(picture, [receivingBus(picture, overloaded)], overloaded);
  const loads = [...beyond].filter((bus) => buses[bus].pdMw > 0);
  const sources = generators.filter((unit) => unit.inService && (unit.pgMw > 0 || buses[unit.bus].reference));
  const fed = downstream(
    picture,
    sources.map((unit) => unit.bus),
    overloaded,
  );
  const feeding = upstream(picture, loads, overloaded);

  return (corridor) => {
    const onPath = fed.has(sendingBus(picture, corridor)) && feeding.has(receivingBus(picture, corridor));
    return onPath ? Math.abs(picture.flow[corridor]) : -Infinity;
  };
});
