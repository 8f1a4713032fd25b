import { type FlowPattern, receivingBus, sendingBus } from './flow-pattern.js';

/** The paper's ExistsFlow, for all buses at once: those that power from `sources` reaches without corridor `avoided`. */
export function downstream(pattern: FlowPattern, sources: Iterable<number>, avoided: number): Set<number> {
  return follow(pattern, sources, avoided, receivingBus);
}

/** The buses whose power reaches `sinks` without corridor `avoided`. */
export function upstream(pattern: FlowPattern, sinks: Iterable<number>, avoided: number): Set<number> {
  return follow(pattern, sinks, avoided, sendingBus);
}

function follow(pattern: FlowPattern, starts: Iterable<number>, avoided: number, next: typeof sendingBus): Set<number> {
  const reached = new Set(starts);
  for (const bus of reached) {
    for (const corridor of pattern.solver.incident[bus]) {
      if (corridor !== avoided && pattern.flow[corridor] !== 0) reached.add(next(pattern, corridor));
    }
  }
  return reached;
}
