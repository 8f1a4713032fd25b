import { UnitBalance } from '../grid/balance.js';
import { type Controls, corridorAt, type TapChanger } from '../grid/devices.js';
import type { InService } from '../grid/in-service.js';
import { BASE_MVA, isUsable, type Network } from '../grid/network.js';
import { netInjectionsMw } from '../grid/topology.js';
import { type SteppingDevice, SteppingControls } from './controls/stepping.js';
import { analysePattern } from './pattern.js';
import { type Converged, InServiceSimulator, type Response, type Sensitivities, type Simulation } from './simulator.js';
import { SusceptanceMatrix } from './susceptance.js';

const TOLERANCE_PU = 1e-8;
const MAX_SOLVES = 8;
const RADIANS = Math.PI / 180;

/** The DC approximation, as MATPOWER's `rundcpf` has it: lossless, with taps, phase shifts and bus conductance. */
export class DcSimulator extends InServiceSimulator<Float64Array> {
  readonly modelsVoltage = false;
  readonly followsSchedule = true;
  /** The positions of the phase shifters are all the state there is, so without any nothing is saved. */
  save?: () => Float64Array;

  private inService!: InService;
  private readonly shifters: SteppingControls;
  private readonly units: UnitBalance;
  /** The units that `injection` leaves out. Null where it holds more than their schedules. */
  private injectedWithout: readonly number[] | null = null;
  private readonly matrix: SusceptanceMatrix;
  private readonly rank: Int32Array;
  private readonly shift: Float64Array;
  /** These three are indexed by rank, in pu and radians. */
  private readonly injection: Float64Array;
  private readonly angle: Float64Array;
  private readonly work: Float64Array;
  private readonly result: Converged & Record<'vmPu' | 'vaRad' | 'pFromMw' | 'pToMw', Float64Array>;
  private readonly response: Response & { perMw: Float64Array };
  private readonly linear: Sensitivities;
  /** Of the last solve, once they have been asked for. */
  private reactances: Float64Array | null = null;

  constructor(given: Network, controls: Controls = 'OFF') {
    super(given);
    const { network } = this;
    const { buses, corridors } = network;
    const short = corridors.find((corridor) => corridor.xPu === 0 && isUsable(network, corridor));
    if (short) throw new Error(`Corridor "${short.key}" has no reactance, which the DC model needs.`);
    const pattern = analysePattern(network);
    const byBus = (): Float64Array => new Float64Array(buses.length);
    const byCorridor = (): Float64Array => new Float64Array(corridors.length);
    this.rank = pattern.rank;
    this.units = new UnitBalance(network);
    this.matrix = new SusceptanceMatrix(network, pattern);
    this.shift = Float64Array.from(corridors, (corridor) => corridor.shiftDeg * RADIANS);
    this.injection = byBus();
    this.angle = byBus();
    this.work = byBus();
    this.response = { perMw: byBus(), perMvar: byBus() };
    const reactances = (): Float64Array => (this.reactances ??= this.matrix.theveninReactances());
    this.linear = {
      get theveninReactancePu(): Float64Array {
        return reactances();
      },
      ofFlow: (corridor) => this.ofFlow(corridor),
      ofReference: (bus) => this.ofReference(bus),
    };
    this.result = {
      converged: true,
      iterations: 1,
      vmPu: byBus(),
      vaRad: byBus(),
      pFromMw: byCorridor(),
      qFromMvar: byCorridor(),
      pToMw: byCorridor(),
      qToMvar: byCorridor(),
    };
    this.shifters = new SteppingControls(network, controls, false, {
      place: (device, position) => this.place(device, position),
      read: (device) => this.flowThrough(device),
      estimate: (device, from, to) => this.estimate(device, from, to),
      solveAfter: (move) => (move(), this.solve()),
    });
    if (this.shifters.devices.length === 0) return;
    this.save = () => this.shifters.positions.slice();
    const [tap, shiftDeg] = (['tap', 'shiftDeg'] as const).map((field) =>
      Float64Array.from(corridors, (one) => one[field]),
    );
    this.result.moved = { switchedMvar: byBus(), tap, shiftDeg };
  }

  simulateInService(inService: InService, start?: Float64Array): Simulation {
    const { angle, rank, result, shifters } = this;
    this.inService = inService;
    this.reactances = null;
    this.inject(inService);
    if (this.matrix.follow(inService)) shifters.placeAgain();
    shifters.begin(inService, start);
    if (!this.solve()) return { converged: false, iterations: MAX_SOLVES, failure: 'SINGULAR' };
    if (shifters.moveIn(inService)) shifters.settle();
    for (let bus = 0; bus < rank.length; bus++) {
      result.vmPu[bus] = inService.feeder[bus] < 0 ? 0 : 1;
      result.vaRad[bus] = angle[rank[bus]];
    }
    return result;
  }

  sensitivities(): Sensitivities {
    return this.linear;
  }

  private solve(): boolean {
    const { angle, work, rank, inService } = this;
    this.matrix.factor(inService);
    angle.fill(0);
    for (const { bus } of inService.references) angle[rank[bus]] = this.network.buses[bus].vaDeg * RADIANS;

    // One solve is enough, unless a pivot had to be raised.
    for (let solves = 0; !(this.balance() < TOLERANCE_PU); solves++) {
      if (solves === MAX_SOLVES) return false;
      this.matrix.solve(work);
      for (let k = 0; k < angle.length; k++) angle[k] += work[k];
    }
    return true;
  }

  private place({ source }: SteppingDevice, position: number): void {
    const { corridor } = source as TapChanger;
    const { xPu, tap } = corridorAt(this.inService.corridors[corridor], source as TapChanger, position);
    this.matrix.susceptance[corridor] = 1 / (xPu * tap);
    this.shift[corridor] = position * RADIANS;
    (this.result.moved!.shiftDeg as Float64Array)[corridor] = position;
  }

  private flowThrough({ source }: SteppingDevice): number | null {
    const { corridor } = source as TapChanger;
    const { circuits, island } = this.inService;
    const live = circuits[corridor] > 0 && island[this.network.corridors[corridor].fromBus] >= 0;
    return live ? this.result.pFromMw[corridor] / circuits[corridor] : null;
  }

  private estimate(device: SteppingDevice, from: number, to: number): number {
    const [flowMw] = [to, from].map((position) => {
      this.place(device, position);
      this.solve();
      return this.flowThrough(device)!;
    });
    return flowMw;
  }

  private inject(inService: InService): void {
    const { units, result, injection, rank } = this;
    const network = inService.scheduled ?? this.network;
    if (network !== units.network) [units.network, this.injectedWithout] = [network, null];
    const { buses, generators } = network;
    const { lostGenerators } = inService;
    const shared = units.arrange(inService);
    if (!shared && lostGenerators === this.injectedWithout) return;

    const injectionsMw = netInjectionsMw(network, lostGenerators);
    if (shared) {
      units.share(units.conductanceMw());
      generators.forEach(({ bus, pgMw }, k) => units.shares(k) && (injectionsMw[bus] += units.pgMw[k] - pgMw));
    }
    for (let bus = 0; bus < rank.length; bus++) injection[rank[bus]] = (injectionsMw[bus] - buses[bus].gsMw) / BASE_MVA;
    this.injectedWithout = shared ? null : lostGenerators;
    result.pgMw = shared ? units.pgMw : undefined;
    result.uncoveredMw = shared ? units.uncoveredMw : undefined;
  }

  private ofFlow(corridor: number): Response {
    const { matrix, work } = this;
    const b =
      Math.sign(this.result.pFromMw[corridor]) * this.inService.circuits[corridor] * matrix.susceptance[corridor];
    work.fill(0);
    work[matrix.from[corridor]] = b;
    work[matrix.to[corridor]] = -b;
    return this.respond();
  }

  private ofReference(bus: number): Response {
    const { matrix, work, rank, inService } = this;
    work.fill(0);
    for (const corridor of inService.incident[bus]) {
      const far = matrix.from[corridor] + matrix.to[corridor] - rank[bus];
      work[far] -= inService.circuits[corridor] * matrix.susceptance[corridor];
    }
    this.respond();
    this.response.perMw[bus] = -1;
    return this.response;
  }

  private respond(): Response {
    const { matrix, work, rank, response } = this;
    matrix.solve(work);
    for (let bus = 0; bus < rank.length; bus++) response.perMw[bus] = work[rank[bus]];
    return response;
  }

  /** Computes the flows, leaves each bus's mismatch in `work`, and returns the largest. */
  private balance(): number {
    const { circuits, feeder } = this.inService;
    const { from, to, susceptance } = this.matrix;
    const { angle, work, rank, result } = this;
    work.set(this.injection);
    for (let corridor = 0; corridor < circuits.length; corridor++) {
      const live = circuits[corridor] > 0 && feeder[this.network.corridors[corridor].fromBus] >= 0;
      const across = angle[from[corridor]] - angle[to[corridor]] - this.shift[corridor];
      const flow = live ? circuits[corridor] * susceptance[corridor] * across : 0;
      work[from[corridor]] -= flow;
      work[to[corridor]] += flow;
      result.pFromMw[corridor] = flow * BASE_MVA;
      result.pToMw[corridor] = 0 - flow * BASE_MVA;
    }
    let worst = 0;
    for (let bus = 0; bus < rank.length; bus++) {
      if (feeder[bus] >= 0 && feeder[bus] !== bus) worst = Math.max(worst, Math.abs(work[rank[bus]]));
    }
    return worst;
  }
}
