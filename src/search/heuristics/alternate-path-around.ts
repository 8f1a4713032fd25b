import { downstream, upstream } from './exists-flow.js';
import { overloadHeuristic } from './heuristic.js';
import { receivingBus, sendingBus } from './flow-pattern.js';

/** Figure 6: the largest flow on another path from the generators to the loads downstream of the overloaded corridor. */
export const alternatePathAround = overloadHeuristic((pattern, overloaded) => {
  const { buses, generators } = pattern.solver.network;
  const beyond = downstream(pattern, [receivingBus(pattern, overloaded)], overloaded);
  const loads = [...beyond].filter((bus) => buses[bus].pdMw > 0);
  const sources = generators.filter((unit) => unit.inService && (unit.pgMw > 0 || buses[unit.bus].reference));
  const fed = downstream(
    pattern,
    sources.map((unit) => unit.bus),
    overloaded,
  );
  const feeding = upstream(pattern, loads, overloaded);

  return (corridor) => {
    const onPath = fed.has(sendingBus(pattern, corridor)) && feeding.has(receivingBus(pattern, corridor));
    return onPath ? Math.abs(pattern.flow[corridor]) : -Infinity;
  };
});
