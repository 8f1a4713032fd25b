import { isDevice } from './device-units.js';
import { IntactTree } from './intact-tree.js';
import type { Contingency, Generator, Network } from './network.js';
import type { Rules } from './rules.js';
import { corridorsByBus, referenceBuses } from './topology.js';

/** A bus that fixes its island's angles. */
export interface Reference {
  bus: number;
  /** It also holds its voltage and takes up the imbalance, without limits. Otherwise the island's units share that. */
  slack: boolean;
}

const NONE: readonly number[] = [];

/** Which buses the circuits in service energize, and from which reference. */
export class Islands {
  /** By corridor: existing and added, less any outage. */
  readonly circuits: Int32Array;
  /** The usable corridors at each bus, built or not. */
  readonly incident: number[][];
  /** These three lists are replaced when they change, never altered. */
  references: readonly Reference[] = [];
  lostGenerators = NONE;
  lostBuses = NONE;
  /** By bus: the position of the reference that it is reached from, or -1 if it is dead. */
  readonly island: Int32Array;
  /**
   * By bus: the neighbour that it is reached from, and through which corridor, unless an outage has opened that one and left
   * another way. A reference has itself for its feeder, and a dead bus -1.
   */
  readonly feeder: Int32Array;
  readonly feederCorridor: Int32Array;
  /** The first `energizedCount` entries are the energized buses, each after its feeder. */
  readonly energized: Int32Array;
  energizedCount = 0;
  /** By bus: a number for its island before the outage, or -1 if it was dead already. */
  readonly intactIsland: Int32Array;
  /** The buses of a piece that was to go on, but has no generator left. */
  readonly stranded = new Set<number>();

  private readonly marked: readonly Reference[];
  /** The reference buses without any generator. Each stands for a grid outside. */
  private readonly bare: Set<number>;
  /** The buses with demand, those with a unit, and then the rest, so that an empty bus never decides a tie. */
  private readonly precedence: number[];
  private readonly converters: { generator: number; bus: number; link: number }[];
  private readonly demandMw: Float64Array;
  private intactReferences: readonly Reference[] = [];
  private intactCount = 0;
  private readonly tree: IntactTree;
  private treeIsRead = false;
  /** The sum of a corridor's two buses, so that one gives the other. */
  private readonly ends: Int32Array;

  constructor(
    readonly network: Network,
    private readonly rules: Pick<Rules, 'survivor' | 'balance'>,
  ) {
    const { buses, corridors } = network;
    const generators = network.generators.filter((unit) => !isDevice(unit));
    this.converters = network.generators.flatMap((unit, k) =>
      isDevice(unit) && unit.link !== null && unit.inService ? { generator: k, bus: unit.bus, link: unit.link } : [],
    );
    const marked = referenceBuses(network);
    this.bare = new Set(marked.filter((bus) => !generators.some((unit) => unit.bus === bus)));
    this.marked = marked.map((bus) => this.referenceAt(bus));
    const loaded = buses.flatMap(({ pdMw }, bus) => (pdMw > 0 ? bus : []));
    const generating = generators.flatMap(({ bus, inService }) => (inService ? bus : []));
    this.precedence = [...new Set([...loaded, ...generating, ...buses.keys()])];
    this.demandMw = Float64Array.from(buses, ({ pdMw }) => Math.max(pdMw, 0));
    this.incident = corridorsByBus(network);
    this.ends = Int32Array.from(corridors, (corridor) => corridor.fromBus + corridor.toBus);
    this.circuits = new Int32Array(corridors.length);
    [this.island, this.intactIsland, this.feeder, this.feederCorridor, this.energized] = [0, 0, 0, 0, 0].map(
      () => new Int32Array(buses.length),
    );
    const [from, to] = (['fromBus', 'toBus'] as const).map((end) => Int32Array.from(corridors, (one) => one[end]));
    this.tree = new IntactTree(this, from, to);
  }

  /** Whether the generator produces: it is in service, not lost, and at an energized bus. */
  runs(generator: number): boolean {
    const { bus, inService } = this.network.generators[generator];
    return inService && this.feeder[bus] >= 0 && !this.lostGenerators.includes(generator);
  }

  /** Whether the references are those of the network itself, which is all that some simulators know of. */
  get keepsReferences(): boolean {
    const { references, marked } = this;
    return references.length === marked.length && references.every((one) => marked.includes(one));
  }

  /** Takes the present circuits as those of the intact network. */
  protected findIntact(): void {
    this.clearOutage();
    const several = this.rules.survivor === 'MOST_DEMAND' && this.marked.length > 1;
    const pieces = several ? this.pieces(this.marked.map(({ bus }) => bus)) : [];
    this.intactReferences = several ? pieces.flatMap((piece) => this.referencesOf(piece)) : this.marked;
    this.energize(this.intactReferences);
    this.intactIsland.set(this.island);
    // Two slack buses may share an island.
    pieces.forEach((piece, k) => piece.forEach((bus) => (this.intactIsland[bus] = k)));
    this.intactCount = this.energizedCount;
    this.stopLinks([]);
    this.treeIsRead = false;
  }

  /** To be called while the network is still intact. */
  protected prepareForOutage(): void {
    if (!this.treeIsRead) this.tree.read(this.circuits);
    this.treeIsRead = true;
  }

  /** Takes the present circuits as those that the outage leaves. It has left the corridors `opened` without any. */
  protected findAfter(outage: Omit<Contingency, 'key'>, opened: readonly number[]): void {
    const { tree } = this;
    this.clearOutage();
    if (opened.length > Number(tree.separate)) this.energize(this.intactReferences);
    else {
      tree.restore();
      this.references = this.intactReferences;
      if (opened.length > 0) tree.open(opened[0]);
    }
    if (this.rules.survivor === 'MOST_DEMAND') this.findSurvivors(outage);
    this.stopLinks(outage.links ?? []);
  }

  /** Takes out both converters of these links, and of any with a dead end. */
  private stopLinks(lost: readonly number[]): void {
    const { converters } = this;
    if (converters.length === 0) return;
    const stopped = [...lost, ...converters.filter(({ bus }) => this.feeder[bus] < 0).map(({ link }) => link)];
    const units = converters.filter(({ link }) => stopped.includes(link)).map(({ generator }) => generator);
    if (units.length > 0) this.lostGenerators = [...this.lostGenerators, ...units];
  }

  private findSurvivors({ generators, buses }: Omit<Contingency, 'key'>): void {
    const { network, intactIsland } = this;
    const atLostBuses = buses.flatMap((bus) => network.generators.flatMap((unit, k) => (unit.bus === bus ? k : [])));
    if (generators.length + atLostBuses.length > 0) this.lostGenerators = [...generators, ...atLostBuses];
    if (buses.length > 0) this.lostBuses = buses;
    else if (this.referenceGoesOn()) return;
    const whole = this.lostGenerators.length + buses.length === 0 && this.energizedCount === this.intactCount;
    if (whole && this.tree.separate && this.references.length > 1) return;

    // The references come first, so that the piece which has one wins a tie.
    const starts = [...this.intactReferences.map(({ bus }) => bus), ...this.precedence];
    const largest = new Map<number, { piece: number[]; demandMw: number }>();
    for (const piece of this.pieces(starts.filter((bus) => intactIsland[bus] >= 0 && !buses.includes(bus)))) {
      const origin = intactIsland[piece[0]];
      const demandMw = piece.reduce((sum, bus) => sum + this.demandMw[bus], 0);
      if (demandMw > (largest.get(origin)?.demandMw ?? -1) + 1e-9) largest.set(origin, { piece, demandMw });
    }
    const references = [...largest.values()].flatMap(({ piece }) => {
      const found = this.referencesOf(piece);
      if (found.length === 0) for (const bus of piece) this.stranded.add(bus);
      return found;
    });
    const same =
      references.length === this.references.length && references.every((one, k) => one === this.references[k]);
    this.energize(same ? this.references : references);
  }

  /** The usual case, which needs no look at the pieces: the only reference keeps a unit, and most of the demand. */
  private referenceGoesOn(): boolean {
    const { intactReferences, intactIsland, island, demandMw } = this;
    if (intactReferences.length !== 1) return false;
    const [{ bus: reference, slack }] = intactReferences;
    let aheadMw = 0;
    for (let bus = 0; this.energizedCount < this.intactCount && bus < island.length; bus++) {
      if (intactIsland[bus] >= 0) aheadMw += island[bus] >= 0 ? demandMw[bus] : -demandMw[bus];
    }
    const serves = (unit: Generator, k: number): boolean =>
      (!slack || unit.bus === reference) && !isDevice(unit) && this.runs(k);
    return aheadMw >= 0 && (this.bare.has(reference) || this.network.generators.some(serves));
  }

  private clearOutage(): void {
    this.lostGenerators = this.lostBuses = NONE;
    if (this.stranded.size > 0) this.stranded.clear();
  }

  /** The network's own references in the piece if they can still serve, else its largest generator. None without one. */
  private referencesOf(piece: number[]): Reference[] {
    const within = new Set(piece);
    const units = this.network.generators.filter(
      (unit, k) => unit.inService && !isDevice(unit) && within.has(unit.bus) && !this.lostGenerators.includes(k),
    );
    const serves = ({ bus, slack }: Reference): boolean =>
      within.has(bus) && (this.bare.has(bus) || units.some((unit) => !slack || unit.bus === bus));
    const own = this.marked.filter(serves);
    const slacks = own.filter(({ slack }) => slack);
    if (own.length > 0) return slacks.length > 0 ? slacks : own.slice(0, 1);
    return units.length > 0 ? [this.referenceAt(units.reduce((a, b) => (b.pgMw > a.pgMw ? b : a)).bus)] : [];
  }

  private referenceAt(bus: number): Reference {
    return { bus, slack: this.rules.balance === 'REFERENCE' || this.bare.has(bus) };
  }

  /** The sets of connected buses that hold these, in their order. */
  private pieces(starts: number[]): number[][] {
    const { circuits, ends, incident } = this;
    const seen = new Uint8Array(incident.length);
    const pieces: number[][] = [];
    for (const start of starts) {
      if (seen[start]) continue;
      const piece = [start];
      seen[start] = 1;
      for (const bus of piece) {
        for (const corridor of incident[bus]) {
          const neighbour = ends[corridor] - bus;
          if (circuits[corridor] === 0 || seen[neighbour]) continue;
          seen[neighbour] = 1;
          piece.push(neighbour);
        }
      }
      pieces.push(piece);
    }
    return pieces;
  }

  private energize(references: readonly Reference[]): void {
    const { circuits, ends, feeder, feederCorridor, energized, island } = this;
    let count = 0;
    feeder.fill(-1);
    island.fill(-1);
    for (const { bus } of references) {
      island[bus] = count;
      feederCorridor[bus] = -1;
      energized[count++] = feeder[bus] = bus;
    }
    for (let next = 0; next < count; next++) {
      const bus = energized[next];
      const incident = this.incident[bus];
      for (let k = 0; k < incident.length; k++) {
        const neighbour = ends[incident[k]] - bus;
        if (circuits[incident[k]] === 0 || feeder[neighbour] >= 0) continue;
        feeder[neighbour] = bus;
        feederCorridor[neighbour] = incident[k];
        island[neighbour] = island[bus];
        energized[count++] = neighbour;
      }
    }
    this.references = references;
    this.energizedCount = count;
  }
}
