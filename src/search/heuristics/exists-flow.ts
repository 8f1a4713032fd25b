import { type Picture, receivingBus, sendingBus } from './picture.js';

/** The paper's ExistsFlow, for all buses at once: those that power from `sources` reaches without corridor `avoided`. */
export function downstream(picture: Picture, sources: Iterable<number>, avoided: number): Set<number> {
  return follow(picture, sources, avoided, receivingBus);
}

/** The buses whose power reaches `sinks` without corridor `avoided`. */
export function upstream(picture: Picture, sinks: Iterable<number>, avoided: number): Set<number> {
  return follow(picture, sinks, avoided, sendingBus);
}

function follow(picture: Picture, starts: Iterable<number>, avoided: number, next: typeof sendingBus): Set<number> {
  const reached = new Set(starts);
  for (const bus of reached) {
    for (const corridor of picture.condition.incident[bus]) {
      if (corridor !== avoided && picture.flow[corridor] !== 0) reached.add(next(picture, corridor));
    }
  }
  return reached;
}
