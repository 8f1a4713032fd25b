import type { DecisionIndex } from '../../grid/decisions.js';
import { type Violations, VOLTAGE_TOLERANCE_PU, voltageViolation } from '../../grid/objective.js';
import type { Plan } from '../../grid/plan.js';
import type { Converged, Response } from '../../simulation/simulator.js';
import type { Condition } from '../condition.js';
import { connections } from '../connect.js';
import type { Guide } from '../evaluator.js';
import { busOfLimit, isRating, voltageLimit } from '../limit-numbers.js';
import { guessSensitivities } from './guess.js';
import { fewer, more, Steps } from './steps.js';
import { Tightest } from './tightest.js';

/** Severity counts a fully loaded typical circuit as 1. These are the weights of a pu of voltage and of unserved power. */
const PER_PU = 2.5;
const UNSERVED_WEIGHT = 3;

/** A case's tightest limits are watched: at most this many, and only those broken or this close. */
const WATCHED = 12;
const NEAR_LOADING = 0.85;
const NEAR_PU = 0.01;
/** In typical circuits: a limit that holds is watched again only in a case that leaves it this much less room. */
const SAME_EXCESS = 0.01;

/** An addition is not worth noting if it gives less than this fraction of the relief that the best one gives. */
const LEAST_RELIEF = 0.02;

/** A plan's violations as one number, and how much each change by one is expected to lower it. */
export interface Relief {
  severity: number;
  /** Variable and relief in turn, for each addition that should help. */
  additions: number[];
  /** Variable and relief in turn, for everything that may be removed. */
  removals: number[];
}

/** Additions that other cases need, and that may not be removed: at all, or unless that gives relief. */
export interface Kept {
  plan: Plan;
  unlessHarmful: boolean;
}

function positive(value: number): number {
  return (value + Math.abs(value)) / 2;
}

/** Estimates the relief of every change by one from the simulator's sensitivities, summed over the cases seen. */
export class ReliefGuide implements Guide<Relief> {
  /** Enough cases to branch well; the rest would only cost time. */
  readonly casesToSee = 4;

  private plan: Plan;
  /** These two are in MVA until `end`. The relief is by step. */
  private severity = 0;
  private readonly relief: Float64Array;
  /** The first `listedCount` entries are the steps that a limit's response is worked out for. */
  private readonly listed: Int32Array;
  private listedCount = 0;
  /** Room to draft the notes in. They are remembered, so each gets a copy of the exact size. */
  private readonly additions: number[] = [];
  private readonly removals: number[] = [];
  private readonly steps: Steps;
  private readonly watched = new Tightest(WATCHED);
  /** By limit, under criteria: its largest excess in the cases seen. A case adds nothing where it has no more. */
  private readonly seen: Float64Array;
  private readonly typicalMva: number;
  private readonly decisions: DecisionIndex;

  constructor(
    { network, decisions }: Condition,
    private readonly most: Plan,
    private readonly kept?: Kept,
  ) {
    const ratings = network.corridors.flatMap(({ ratingMva }) => ratingMva || []).sort((a, b) => a - b);
    this.typicalMva = ratings[ratings.length >> 1] ?? 100;
    this.plan = most;
    this.relief = new Float64Array(2 * most.length);
    this.seen = new Float64Array(voltageLimit(network, network.buses.length));
    this.listed = new Int32Array(2 * most.length);
    this.steps = new Steps(network, decisions);
    this.decisions = decisions;
  }

  begin(plan: Plan): void {
    this.plan = plan;
    this.severity = 0;
    this.relief.fill(0);
    this.seen.fill(-Infinity);
  }

  see(condition: Condition, flow: Converged, violations: Violations): void {
    const { watched } = this;
    const perPu = PER_PU * this.typicalMva;
    this.severity +=
      UNSERVED_WEIGHT * violations.unservedMw + violations.overloadMva + perPu * voltageViolation(violations);
    if (violations.unservedMw > 0) this.creditConnections(condition, flow);

    watched.count = 0;
    this.watchCorridors(condition);
    this.watchBuses(condition, flow, perPu);
    if (watched.count === 0 && condition.followsIntact && condition.current.kind !== 'INTACT') return;

    const offered = condition.simulator.sensitivities?.();
    const sensitivities = offered ?? guessSensitivities(condition, flow);
    this.steps.read(condition, flow, this.plan, sensitivities.theveninReactancePu);
    this.readCorridors(condition);

    for (let k = 0; k < watched.count; k++) {
      const limit = watched.limit[k];
      const excess = watched.excess[k];
      // A limit that holds can only count against an addition, so it matters only for those with relief so far.
      if (k === 0 || (excess <= 0 && watched.excess[k - 1] > 0)) this.listSteps(excess > 0 ? -Infinity : 0);
      if (isRating(condition.network, limit)) {
        this.credit(this.decisions.ofCorridor[limit], excess, sensitivities.ofFlow(limit), 1);
      } else {
        const bus = busOfLimit(condition.network, limit);
        const response = sensitivities.ofVoltage?.(bus) ?? guessSensitivities(condition, flow).ofVoltage(bus);
        const high = flow.vmPu[bus] - condition.bounds.vmaxPu[bus] > condition.bounds.vminPu[bus] - flow.vmPu[bus];
        this.credit(-1, excess, response, high ? perPu : -perPu);
      }
    }
  }

  end(): Relief {
    const { plan, most, kept, relief, typicalMva } = this;
    let highest = 0;
    for (let variable = 0; variable < plan.length; variable++) {
      if (relief[more(variable)] > highest && plan[variable] < most[variable]) highest = relief[more(variable)];
    }
    const least = Math.max(LEAST_RELIEF * highest, 1e-9 * typicalMva);
    const { additions, removals } = this;
    let added = 0;
    let removed = 0;
    for (let variable = 0; variable < plan.length; variable++) {
      const gain = relief[more(variable)];
      if (gain > least && plan[variable] < most[variable]) {
        additions[added++] = variable;
        additions[added++] = gain / typicalMva;
      }
      if (plan[variable] > (!kept || (kept.unlessHarmful && relief[fewer(variable)] > 0) ? 0 : kept.plan[variable])) {
        removals[removed++] = variable;
        removals[removed++] = relief[fewer(variable)] / typicalMva;
      }
    }
    return {
      severity: this.severity / typicalMva,
      additions: additions.slice(0, added),
      removals: removals.slice(0, removed),
    };
  }

  bytesOf({ additions, removals }: Relief): number {
    return 300 + 12 * (additions.length + removals.length);
  }

  /** Each corridor of a path to a cut-off bus gets a share of the relief, by its cost. */
  private creditConnections(condition: Condition, flow: Converged): void {
    const weight = (variable: number): number => this.decisions.costs[variable] + 1e-9;
    const shares = new Map<number, number>();
    for (const { variables, unservedMw } of connections(condition, flow, this.plan, this.most)) {
      const whole = variables.reduce((sum, variable) => sum + weight(variable), 0);
      for (const variable of variables) {
        if (!shares.has(variable)) shares.set(variable, (unservedMw * weight(variable)) / whole);
      }
    }
    for (const [variable, share] of shares) this.relief[more(variable)] += UNSERVED_WEIGHT * share;
  }

  /** Credits what each change does to its own corridor. */
  private readCorridors(condition: Condition): void {
    const { steps, relief } = this;
    const { ofCorridor } = this.decisions;
    for (let k = 0; k < ofCorridor.length; k++) {
      const variable = ofCorridor[k];
      const circuits = condition.circuits[k];
      const rating = condition.ratingMva(k);
      if (rating === Infinity) continue;
      const excess = condition.flowMva[k] - circuits * rating;
      const tight = condition.flowMva[k] > NEAR_LOADING * circuits * rating;
      if (tight || circuits === 0)
        relief[more(variable)] +=
          positive(excess) - (circuits + 1) * positive(steps.ownFlowMva(more(variable)) - rating);
      if (this.plan[variable] > 0 && circuits > 0)
        relief[fewer(variable)] +=
          positive(excess) - (circuits - 1) * positive(steps.ownFlowMva(fewer(variable)) - rating);
    }
  }

  private watch({ followsIntact }: Condition, limit: number, excess: number): void {
    if (followsIntact && excess <= 0 && excess <= this.seen[limit] + SAME_EXCESS * this.typicalMva) return;
    this.seen[limit] = Math.max(this.seen[limit], excess);
    this.watched.offer(limit, excess);
  }

  private watchCorridors(condition: Condition): void {
    const { circuits, flowMva, bounds } = condition;
    for (let k = 0; k < circuits.length; k++) {
      const rating = bounds.ratingMva[k];
      if (flowMva[k] > NEAR_LOADING * circuits[k] * rating) this.watch(condition, k, flowMva[k] - circuits[k] * rating);
    }
  }

  private watchBuses(condition: Condition, { vmPu }: Converged, perPu: number): void {
    const {
      bounds: { vminPu, vmaxPu },
      setpointPu,
    } = condition;
    for (let bus = 0; bus < vminPu.length; bus++) {
      const excess = Math.max(vminPu[bus] - vmPu[bus], vmPu[bus] - vmaxPu[bus]);
      // No small change moves a voltage that generators hold.
      const moves = vmPu[bus] !== 0 && Math.abs(vmPu[bus] - setpointPu[bus]) > VOLTAGE_TOLERANCE_PU;
      if (excess > -NEAR_PU && moves) this.watch(condition, voltageLimit(condition.network, bus), perPu * excess);
    }
  }

  private listSteps(leastRelief: number): void {
    const { plan, most, relief, listed } = this;
    let count = 0;
    for (let variable = 0; variable < plan.length; variable++) {
      if (plan[variable] < most[variable] && relief[more(variable)] > leastRelief) listed[count++] = more(variable);
      if (plan[variable] > 0) listed[count++] = fewer(variable);
    }
    this.listedCount = count;
  }

  /** Credits what each step does to one limit, whose excess moves by `scale` times the response. Not the variable `own`. */
  private credit(own: number, excess: number, { perMw, perMvar }: Response, scale: number): void {
    const { relief, listed, listedCount } = this;
    const { buses, injections } = this.steps;
    const now = positive(excess);
    for (let k = 0; k < listedCount; k++) {
      const step = listed[k];
      const first = buses[step & ~1];
      const second = buses[step | 1];
      const at = 4 * step;
      // A step at one bus is a shunt, which injects only Mvar.
      let change = perMvar[first] * injections[at + 2];
      if (first !== second) {
        if (step >> 1 === own) continue;
        const active = perMw[first] * injections[at] + perMw[second] * injections[at + 1];
        change = active + (change + perMvar[second] * injections[at + 3]);
      }
      relief[step] += now - positive(excess + scale * change);
    }
  }
}
