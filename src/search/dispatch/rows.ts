import { weightOf } from '../../grid/balance.js';
import { OVERLOAD_TOLERANCE_MVA, VOLTAGE_TOLERANCE_PU } from '../../grid/objective.js';
import type { Converged, Sensitivities } from '../../simulation/simulator.js';
import type { OutageCase } from '../cases/cases.js';
import { balanceLimit, isRating, voltageLimit } from '../cases/limit-numbers.js';
import type { ScenarioSolver } from '../cases/scenario-solver.js';
import { type Row, valueOf } from './program.js';
import { excessOf, isIntactBalance, islandOf, type Limit, MVA_PER_PU, responseOf, sideOfFlow } from './responses.js';
import { Sharing, type Stopped } from './sharing.js';
import type { Sources } from './sources.js';

/** A row that foretold its limit this well is kept as it is. */
const EXACT_MW = 2e-6;
/** In the intact network a corridor gets a row from this loading on. Otherwise only a broken limit does. */
const NEAR_LOADING = 0.99;
/** How many rows one look at a case may add, beside as many as there are already. */
const NEW_ROWS = { intact: 60, contingency: 6 };
/** In AC a limit is held this fraction within its bound. That doubles each time it is still broken, after the first few. */
const MARGIN = { least: 1e-4, most: 0.02, after: 3 };

/** A limit that a dispatch ran into. */
export interface BindingLimit extends Limit {
  /** What a MW or MVA of room would save in an hour. */
  price: number;
  /** By how much the dispatch leaves it broken. */
  beyond: number;
  /** Its answer to one more MW from the units that cover the case. Other injections count by their difference from that. */
  mean: number;
}

export interface LimitRow extends BindingLimit, Row {
  /** Whether the last solve found it broken, and how many did so after the program had kept it. */
  broken: boolean;
  misses: number;
  solved: boolean;
  stopped: Stopped;
}

const NOT_YET = new Float64Array(0);

/** The rows of one dispatch: the limits that bind or were broken, each made linear where its case was last solved. */
export class LimitRows {
  /** Since these were last reset: whether a broken limit was added, and whether a row had to be corrected. */
  added = false;
  corrected = false;

  private readonly byCase = new Map<OutageCase, LimitRow[]>();
  /** By limit: its largest excess in the contingencies of this pass. One with less is likely to be mended along with it. */
  private readonly worst = new Map<number, number>();

  constructor(
    private readonly solver: ScenarioSolver,
    private readonly sources: Sources,
    private readonly intact: OutageCase,
    inherited: readonly BindingLimit[],
  ) {
    this.byCase.set(intact, []);
    for (const one of inherited) Object.assign(this.add(one), { binds: true, price: one.price, beyond: one.beyond });
  }

  get list(): LimitRow[] {
    return [...this.byCase.values()].flat().filter(({ coefficients }) => coefficients !== NOT_YET);
  }

  /** The contingencies that have rows. */
  get contingencies(): OutageCase[] {
    return [...this.byCase.keys()].slice(1);
  }

  beginPass(): void {
    this.worst.clear();
    this.added = this.corrected = false;
  }

  /** The case has no solution under this dispatch, or nothing to take out. */
  skip(which: OutageCase): void {
    for (const row of this.byCase.get(which) ?? []) row.broken = false;
  }

  /** Takes in the case that has just been measured under the outputs `mw`, which the last step changed by `movedMw`. */
  see(which: OutageCase, flow: Converged, mw: Float64Array, movedMw: Float64Array): void {
    const { solver } = this;
    for (const one of this.newLimits(which, flow)) this.add(one);
    let linear: Sensitivities | undefined;
    const sharings = new Map<number, Sharing>();
    for (const row of this.byCase.get(which) ?? []) {
      const excess = excessOf(solver, flow, row);
      const known = row.coefficients !== NOT_YET;
      row.broken = (row.isBalance ? Math.abs(excess) : excess) > this.toleranceOf(row);
      if (Number.isNaN(excess) || (known && Math.abs(valueOf(row, mw) - excess) < EXACT_MW)) continue;
      this.added ||= !known && row.broken;
      this.corrected ||= known;
      if (row.broken && row.solved && !row.givenUp) row.misses++;
      const charged = this.linearize(row, (linear ??= solver.simulator.sensitivities!(true)), flow, sharings, movedMw);
      row.constant = 0;
      row.constant = excess + charged - valueOf(row, mw);
      row.margin = this.marginOf(row);
    }
  }

  private add({ which, limit, side }: Limit): LimitRow {
    const isBalance = isIntactBalance(this.solver, { which, limit, side });
    // prettier-ignore
    const row: LimitRow = {
      which, limit, side, isBalance, coefficients: NOT_YET, constant: 0, margin: 0, mean: 0,
      binds: false, price: 0, beyond: 0, givenUp: false, broken: false, misses: 0, solved: false, stopped: new Map(),
    };
    if (!this.byCase.has(which)) this.byCase.set(which, []);
    this.byCase.get(which)!.push(row);
    return row;
  }

  private newLimits(which: OutageCase, flow: Converged): Limit[] {
    const { solver, sources, worst } = this;
    const { network, inService, circuits, flowMva, bounds } = solver;
    const intact = which === this.intact;
    const found: (Limit & { excess: number })[] = [];
    const rows = this.byCase.get(which) ?? [];
    const offer = (limit: number, side: number, excess: number): void => {
      const row = rows.find((one) => one.limit === limit && one.side === side);
      if (!intact && !row?.givenUp) {
        if (excess <= (worst.get(limit) ?? 0) || this.isGivenUp(limit)) return;
        worst.set(limit, excess);
      }
      if (!row) found.push({ which, limit, side, excess });
    };
    for (let k = 0, near = intact ? NEAR_LOADING : 1; k < circuits.length; k++) {
      const mostMva = circuits[k] * bounds.ratingMva[k];
      if (flowMva[k] > near * mostMva + OVERLOAD_TOLERANCE_MVA) offer(k, sideOfFlow(flow, k), flowMva[k] - mostMva);
    }
    for (let bus = 0; solver.simulator.modelsVoltage && bus < network.buses.length; bus++) {
      const beyond = solver.excessPu(flow, bus) - solver.depressionPu(flow, bus);
      if (beyond !== 0) offer(voltageLimit(network, bus), Math.sign(beyond), MVA_PER_PU * Math.abs(beyond));
    }
    const { uncoveredMw } = solver.supply;
    if (!intact && uncoveredMw !== 0 && solver.supply.violated)
      offer(balanceLimit(network), Math.sign(uncoveredMw), Math.abs(uncoveredMw));
    for (const { bus } of intact ? inService.references : []) {
      // An island without a unit is fed from outside.
      const fed = sources.units.some((unit) => inService.island[unit.bus] === inService.island[bus]);
      if (fed) offer(balanceLimit(network), bus, Number.MAX_VALUE);
    }
    const most = intact ? NEW_ROWS.intact + rows.length + inService.references.length : NEW_ROWS.contingency;
    return found.sort((a, b) => b.excess - a.excess).slice(0, most);
  }

  /** Whether no dispatch keeps it even in the intact network. */
  private isGivenUp(limit: number): boolean {
    return this.byCase.get(this.intact)!.some((row) => row.limit === limit && row.givenUp);
  }

  /** Gives what is to be added to the row's excess. */
  private linearize(
    row: LimitRow,
    linear: Sensitivities,
    flow: Converged,
    sharings: Map<number, Sharing>,
    movedMw: Float64Array,
  ): number {
    const { solver, sources } = this;
    const { inService, network } = solver;
    const { perMw, perMvar, scale } = responseOf(solver, linear, row);
    const { bus, mvarPerMw, generator } = sources;
    if (row.coefficients === NOT_YET) row.coefficients = new Float64Array(sources.count);
    const { coefficients } = row;
    for (let j = 0; j < coefficients.length; j++)
      coefficients[j] = scale * (perMw[bus[j]] + perMvar[bus[j]] * mvarPerMw[j]);
    if (row.which === this.intact) return 0;

    const ofBalance = row.limit === balanceLimit(network);
    const island = ofBalance ? -1 : islandOf(solver, row);
    if (flow.pgMw && island >= 0 && !inService.references[island].slack && !sharings.has(island))
      sharings.set(island, new Sharing(solver, flow.pgMw, sources, island));
    const sharing = sharings.get(island);
    row.mean = scale * (sharing?.mean(perMw) ?? 0);
    for (let j = 0; j < coefficients.length; j++) {
      const isUnit = j < generator.length;
      // A unit that shares the balance goes to its limit, whatever its schedule.
      const idle = isUnit && (!inService.runs(generator[j]) || (ofBalance && weightOf(sources.units[j]) > 0));
      if (idle || inService.island[bus[j]] < 0) coefficients[j] = 0;
      else if (inService.island[bus[j]] === island) coefficients[j] -= row.mean;
    }
    return sharing?.correct(coefficients, row.stopped, movedMw) ?? 0;
  }

  private toleranceOf({ limit }: Limit): number {
    const { network } = this.solver;
    const ofVoltage = !isRating(network, limit) && limit !== balanceLimit(network);
    return ofVoltage ? MVA_PER_PU * VOLTAGE_TOLERANCE_PU : OVERLOAD_TOLERANCE_MVA;
  }

  private marginOf({ limit, isBalance, misses }: LimitRow): number {
    const { network, simulator, circuits, bounds } = this.solver;
    if (isBalance || (!simulator.modelsVoltage && misses < MARGIN.after)) return 0;
    const size = isRating(network, limit) ? circuits[limit] * bounds.ratingMva[limit] : MVA_PER_PU / 10;
    return size * Math.min(MARGIN.least * 2 ** Math.max(misses + 1 - MARGIN.after, 0), MARGIN.most);
  }
}
