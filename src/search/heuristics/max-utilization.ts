import { argMax, type ChooseCorridor } from './heuristic.js';

/** Figure 3: the corridor whose capacity is most used. */
export const maxUtilization: ChooseCorridor = (open, { utilization }) =>
  argMax(open, utilization.length, (corridor) => utilization[corridor]);
