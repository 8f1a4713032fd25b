import { MAX_ADDITIONS } from '../grid/network.js';
import type { Draft, DraftCorridor } from './draft.js';

/** One branch of a case file. */
export type Circuit = Omit<DraftCorridor, 'key' | 'circuits' | 'maxAdd'>;

/** Gathers a case file's identical parallel branches into corridors. Branches in opposite directions stay apart. */
export class Circuits {
  private readonly corridors = new Map<string, number>();

  constructor(private readonly draft: Draft) {}

  addExisting(circuit: Circuit): void {
    const corridor = this.corridorFor(signatureOf(circuit), circuit);
    this.draft.corridors.list[corridor].circuits!++;
    this.draft.branches.push({ corridor, whole: false });
  }

  /** A corridor has one cost, so a candidate at another price gets its own. */
  addCandidate(circuit: Circuit): void {
    const { list } = this.draft.corridors;
    const signature = signatureOf(circuit);
    const priced = `${signature} ${circuit.cost}`;
    const twin = this.corridors.get(signature);
    if (twin !== undefined && list[twin].maxAdd === undefined) this.corridors.set(priced, twin);
    const corridor = list[this.corridorFor(priced, circuit)];
    corridor.maxAdd = (corridor.maxAdd ?? 0) + 1;
    corridor.cost = circuit.cost;
    if (corridor.maxAdd === MAX_ADDITIONS) this.corridors.delete(priced);
  }

  private corridorFor(signature: string, circuit: Circuit): number {
    let position = this.corridors.get(signature);
    if (position === undefined) {
      const key = this.draft.corridorKey(circuit.fromBus, circuit.toBus);
      position = this.draft.corridors.add({ key, circuits: 0, ...circuit });
      this.corridors.set(signature, position);
    }
    return position;
  }
}

function signatureOf({
  fromBus,
  toBus,
  inService,
  rPu,
  xPu,
  bPu,
  tap,
  shiftDeg,
  ratingMva,
  lengthKm,
}: Circuit): string {
  return [fromBus, toBus, inService, rPu, xPu, bPu, tap || 1, shiftDeg ?? 0, ratingMva, lengthKm].join(' ');
}
