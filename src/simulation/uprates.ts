import type { InService } from '../grid/in-service.js';
import type { Corridor } from '../grid/network.js';

const NONE: readonly number[] = [];

/** Tells a simulator which impedances have changed since its last solve. */
export class UprateTracker {
  private seen?: readonly Corridor[];

  /** The positions of those corridors. */
  changed({ corridors, network }: InService): readonly number[] {
    const before = this.seen ?? network.corridors;
    if (before === corridors) return NONE;
    this.seen = corridors;
    const changed: number[] = [];
    for (let k = 0; k < corridors.length; k++) {
      const [a, b] = [before[k], corridors[k]];
      if (a !== b && (a.rPu !== b.rPu || a.xPu !== b.xPu || a.bPu !== b.bPu)) changed.push(k);
    }
    return changed;
  }
}
