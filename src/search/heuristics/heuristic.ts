import type { Picture } from './picture.js';

/** Picks the corridor to branch on, among those whose entry in `open` is 1. */
export type ChooseCorridor = (open: Uint8Array, picture: Picture, hops: number) => number | undefined;

/** The open variable from `first` up to `end` with the highest score; the earliest wins a tie. -Infinity rules one out. */
export function argMax(
  open: Uint8Array,
  first: number,
  end: number,
  score: (variable: number) => number,
): number | undefined {
  let best: number | undefined;
  let highest = -Infinity;
  for (let variable = first; variable < end; variable++) {
    const value = open[variable] ? score(variable) : -Infinity;
    if (value > highest) [best, highest] = [variable, value];
  }
  return best;
}

/**
 * The frame that Figures 4 to 6 share: an open corridor that is overloaded comes first. Otherwise each overloaded
 * corridor in turn scores the open ones by how they would relieve it.
 */
export function relieving(
  scorer: (picture: Picture, overloaded: number, hops: number) => (corridor: number) => number,
): ChooseCorridor {
  return (open, picture, hops) => {
    let choice = picture.overloaded.find((corridor) => open[corridor]);
    for (const overloaded of picture.overloaded) {
      choice ??= argMax(open, 0, picture.flow.length, scorer(picture, overloaded, hops));
    }
    return choice;
  };
}
