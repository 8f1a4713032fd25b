import { upstream } from './exists-flow.js';
import { overloadHeuristic } from './heuristic.js';
import { receivingBus } from './flow-pattern.js';

/** Figure 5: the largest flow on another path to the overloaded corridor's receiving bus. */
export const alternatePath = overloadHeuristic((pattern, overloaded) => {
  const feeding = upstream(pattern, [receivingBus(pattern, overloaded)], overloaded);
  return (corridor) => (feeding.has(receivingBus(pattern, corridor)) ? Math.abs(pattern.flow[corridor]) : -Infinity);
});
