import { upstream } from './exists-flow.js';
import { relieving } from './heuristic.js';
import { receivingBus } from './picture.js';

/** Figure 5: the largest flow on another path to the overloaded corridor's receiving bus. */
export const alternatePath = relieving((picture, overloaded) => {
  const feeding = upstream(picture, [receivingBus(picture, overloaded)], overloaded);
  return (corridor) => (feeding.has(receivingBus(picture, corridor)) ? Math.abs(picture.flow[corridor]) : -Infinity);
});
