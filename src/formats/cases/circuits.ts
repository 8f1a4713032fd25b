import { MAX_ADDITIONS } from '../../grid/network.js';
import type { Draft, DraftCorridor } from '../draft/draft.js';

/** One branch of a case file. */
export type Circuit = Omit<DraftCorridor, 'key' | 'circuits' | 'maxAdd'>;

/** Where a circuit stands in its case file. */
export interface CaseRecord {
  /** The row of `mpc.branch`, from 0. In a RAW file, the line of the branch or of the winding. */
  at: number;
  /** Written as one, even if its ratio is 1. */
  isTransformer: boolean;
  /** What it adds to its buses' shunts while it is in service. */
  shunts?: { bus: number; mw: number; mvar: number }[];
}

/** Gathers a case file's identical parallel branches into corridors. Branches in opposite directions stay apart. */
export class ParallelCircuits {
  private readonly corridors = new Map<string, number>();
  /** The first corridor of each kind, whatever its emergency rating. */
  private readonly firsts = new Map<string, DraftCorridor>();

  constructor(private readonly draft: Draft) {}

  /** `id` is its circuit identifier, in a format that has them. */
  addExisting(circuit: Circuit, record: CaseRecord, id?: string): void {
    const corridor = this.corridorFor(signatureOf(circuit), circuit);
    this.draft.corridors.list[corridor].circuits!++;
    (this.draft.corridors.list[corridor].records ??= []).push(record);
    this.draft.branches.push({ corridor, whole: false });
    if (id !== undefined) (this.draft.corridors.list[corridor].circuitIds ??= []).push(id);
  }

  /** A corridor has one cost, so a candidate at another price gets its own. */
  addCandidate(given: Circuit, row: number): void {
    const { list } = this.draft.corridors;
    const signature = signatureOf(given);
    const priced = `${signature} ${given.cost}`;
    const first = this.firsts.get(signature);
    const circuit = { ...given, emergencyRatingMva: given.emergencyRatingMva || first?.emergencyRatingMva };
    if (first && first.maxAdd === undefined && !this.firsts.has(priced)) this.firsts.set(priced, first);
    const twin = this.corridors.get(rated(signature, circuit));
    if (twin !== undefined && list[twin].maxAdd === undefined) this.corridors.set(rated(priced, circuit), twin);
    const corridor = list[this.corridorFor(priced, circuit)];
    corridor.maxAdd = (corridor.maxAdd ?? 0) + 1;
    corridor.cost = circuit.cost;
    (corridor.candidateRows ??= []).push(row);
    if (corridor.maxAdd === MAX_ADDITIONS) {
      this.corridors.delete(rated(priced, circuit));
      this.firsts.delete(priced);
    }
  }

  /** One that differs only in its emergency rating or its control takes its twin's key and a `b`, so that it renumbers no other. */
  private corridorFor(signature: string, circuit: Circuit): number {
    const { draft } = this;
    let position = this.corridors.get(rated(signature, circuit));
    if (position === undefined) {
      const first = this.firsts.get(signature);
      const key = first ? draft.corridors.freeKey(`${first.key}b`) : draft.corridorKey(circuit.fromBus, circuit.toBus);
      position = draft.corridors.add({ key, circuits: 0, ...circuit });
      this.corridors.set(rated(signature, circuit), position);
      if (!first) this.firsts.set(signature, draft.corridors.list[position]);
      else
        draft.report.warn(
          circuit.origin,
          `Parallel branches with another ${controlOf(first) === controlOf(circuit) ? 'emergency rating' : 'control'} became these corridors`,
          key,
        );
    }
    return position;
  }
}

function controlOf({ tapChanger }: Circuit): string {
  return tapChanger ? JSON.stringify(tapChanger) : '';
}

function rated(signature: string, circuit: Circuit): string {
  return `${signature} ${circuit.emergencyRatingMva || circuit.ratingMva} ${controlOf(circuit)}`;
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
