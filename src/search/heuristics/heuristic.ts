import type { FlowPattern } from './flow-pattern.js';

/** Whether the decision at this corridor or bus is still to be branched on. */
export type IsOpen = (position: number) => boolean;

/** Picks the corridor to branch on, among those that are open. */
export type ChooseCorridor = (open: IsOpen, pattern: FlowPattern, hops: number) => number | undefined;

/** The open position below `count` with the highest score; the earliest wins a tie. -Infinity rules one out. */
export function argMax(open: IsOpen, count: number, score: (position: number) => number): number | undefined {
  let best: number | undefined;
  let highest = -Infinity;
  for (let position = 0; position < count; position++) {
    const value = open(position) ? score(position) : -Infinity;
    if (value > highest) [best, highest] = [position, value];
  }
  return best;
}

/**
 * The frame that Figures 4 to 6 share: an open corridor that is overloaded comes first. Otherwise each overloaded
 * corridor in turn scores the open ones by how they would relieve it.
 */
export function overloadHeuristic(
  scorer: (pattern: FlowPattern, overloaded: number, hops: number) => (corridor: number) => number,
): ChooseCorridor {
  return (open, pattern, hops) => {
    let choice = pattern.overloaded.find(open);
    for (const overloaded of pattern.overloaded) {
      choice ??= argMax(open, pattern.flow.length, scorer(pattern, overloaded, hops));
    }
    return choice;
  };
}
