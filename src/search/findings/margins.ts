import type { LimitCheck } from '../../grid/limit-check.js';
import type { Network } from '../../grid/network.js';
import { VOLTAGE_TOLERANCE_PU } from '../../grid/objective.js';
import type { Converged } from '../../simulation/simulator.js';
import { caseNameOf, type OutageCase } from '../cases/cases.js';
import { checkOf } from '../cases/checks.js';
import type { ScenarioSolver } from '../cases/scenario-solver.js';
import { busOfLimit, isRating, voltageLimit } from '../cases/limit-numbers.js';
import type { Site } from '../threads/job.js';

const LISTED = 10;
/** Room is counted in steps of this, so that of the cases that hardly touch a limit, the first is its tightest. */
const ROOM_STEP = 1e-7;

/**
 * A limit in one case is a record of these numbers, since a sweep sends tens of thousands between threads. Its room is a
 * fraction of the rating, or pu.
 */
const [LIMIT, ROOM, CASE, KIND, VALUE, BOUND, VIOLATED, RECORD] = [0, 1, 2, 3, 4, 5, 6, 7];
const KINDS: LimitCheck['limit'][] = ['RATING', 'MIN_VOLTAGE', 'MAX_VOLTAGE'];

/** For each corridor and bus, the case that leaves it least room. It does not depend on the order in which they are seen. */
export class Margins {
  private readonly network: Network;
  private readonly cases: readonly OutageCase[];
  /** By limit. The last two repeat what its record holds, for a quicker look. */
  private readonly records: Float64Array;
  private readonly room: Float64Array;
  private readonly caseNumber: Int32Array;
  /** The limits that have got tighter since the last `news`. */
  private readonly changed = new Set<number>();

  constructor({ problem: { network }, cases }: Site) {
    const limits = voltageLimit(network, network.buses.length);
    [this.network, this.cases] = [network, cases];
    this.records = new Float64Array(RECORD * limits);
    this.room = new Float64Array(limits).fill(Infinity);
    this.caseNumber = new Int32Array(limits).fill(-1);
  }

  tightestCase(limit: number): OutageCase | undefined {
    return this.cases[this.caseNumber[limit]];
  }

  /** What others need to `take`, to know all that these do. */
  news(): Float64Array {
    const news = new Float64Array(RECORD * this.changed.size);
    [...this.changed].forEach((limit, k) => news.set(recordAt(this.records, limit), RECORD * k));
    this.changed.clear();
    return news;
  }

  take(news: Float64Array): void {
    for (let k = 0; k < news.length / RECORD; k++) {
      const record = recordAt(news, k);
      if (this.isTighter(record[LIMIT], record[ROOM], record[CASE])) this.keep(record);
    }
  }

  /** Takes in the case that `solver` has just measured. */
  see(solver: ScenarioSolver, flow: Converged): void {
    const { room, caseNumber } = this;
    const { circuits, flowMva, setpointPu } = solver;
    const { ratingMva, vminPu, vmaxPu } = solver.bounds;
    const { number } = solver.current;
    const { vmPu } = flow;
    for (let k = 0; k < circuits.length; k++) {
      const exact = 1 - flowMva[k] / (circuits[k] * ratingMva[k]);
      if (!mayBeTighter(exact, room[k], number < caseNumber[k])) continue;
      if (circuits[k] > 0 && ratingMva[k] < Infinity) this.offer(solver, flow, k, exact);
    }
    for (let bus = 0, limit = voltageLimit(this.network, 0); bus < vminPu.length; bus++, limit++) {
      const pu = vmPu[bus];
      const below = pu - vminPu[bus];
      const above = vmaxPu[bus] - pu;
      if (!mayBeTighter(below < above ? below : above, room[limit], number < caseNumber[limit])) continue;
      // A voltage that generators hold is where they were told to put it.
      if (pu === 0 || Math.abs(pu - setpointPu[bus]) <= VOLTAGE_TOLERANCE_PU) continue;
      this.offer(solver, flow, limit, Math.min(below, above));
    }
  }

  /** The tightest ratings that hold in every case, and then the tightest voltage limits. */
  tightest(): LimitCheck[] {
    const { room, records, network } = this;
    const holding = [...room.keys()].filter((limit) => room[limit] < Infinity && !records[RECORD * limit + VIOLATED]);
    holding.sort((a, b) => room[a] - room[b]);
    return [true, false]
      .flatMap((ratings) => holding.filter((limit) => isRating(network, limit) === ratings).slice(0, LISTED))
      .map((limit) => this.checkAt(limit));
  }

  private checkAt(limit: number): LimitCheck {
    const { network } = this;
    const record = recordAt(this.records, limit);
    const { key } = isRating(network, limit) ? network.corridors[limit] : network.buses[busOfLimit(network, limit)];
    return {
      ...caseNameOf(this.cases[record[CASE]]),
      ...{ limit: KINDS[record[KIND]], element: key, value: record[VALUE], bound: record[BOUND] },
      violated: record[VIOLATED] === 1,
    };
  }

  private offer(solver: ScenarioSolver, flow: Converged, limit: number, exact: number): void {
    const [room, { number }] = [Math.round(exact / ROOM_STEP) * ROOM_STEP, solver.current];
    if (!this.isTighter(limit, room, number)) return;
    const check = checkOf(solver, flow, limit);
    this.keep([limit, room, number, KINDS.indexOf(check.limit), check.value, check.bound, Number(check.violated)]);
    this.changed.add(limit);
  }

  private isTighter(limit: number, room: number, caseNumber: number): boolean {
    return room < this.room[limit] || (room === this.room[limit] && caseNumber < this.caseNumber[limit]);
  }

  private keep(record: ArrayLike<number>): void {
    const limit = record[LIMIT];
    this.records.set(record, RECORD * limit);
    this.room[limit] = record[ROOM];
    this.caseNumber[limit] = record[CASE];
  }
}

function recordAt(records: Float64Array, position: number): Float64Array {
  return records.subarray(RECORD * position, RECORD * (position + 1));
}

/** A quick test, since most cases leave most limits as they were. An earlier case wins a tie, and a later one must round lower. */
function mayBeTighter(exact: number, room: number, earlier: boolean): boolean {
  return exact < room + (earlier ? ROOM_STEP : -0.4 * ROOM_STEP);
}
