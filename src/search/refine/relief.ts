import { BASE_MVA } from '../../grid/network.js';
import { isFeasible, type Violations, voltageViolation } from '../../grid/objective.js';
import { type Plan, unitCosts } from '../../grid/plan.js';
import type { Converged, Response } from '../../simulation/simulator.js';
import { flowFromAnglesMw, reactancePu } from '../circuit-flow.js';
import type { Condition } from '../condition.js';
import { connections } from '../connect.js';
import type { Guide } from '../evaluator.js';
import { guessSensitivities } from './guess.js';

export const T = (n: string, d: number): number => Number(process.env[n] ?? d);
const WV = T('WV', 1000),
  WATCH = T('WATCH', 12),
  NEARL = T('NEARL', 0.85),
  NEARV = T('NEARV', 0.01),
  SEE = T('SEE', 4),
  KEEP = T('KEEP', 12);

export interface Move {
  variables: number[];
  step: number;
  cost: number;
  relief: number;
}
export interface Notes {
  severity: number;
  moves: Move[];
  removals: Move[];
}

export function severityOf(v: Violations): number {
  return v.converged ? 3 * v.unservedMw + v.overloadMva + WV * voltageViolation(v) : Infinity;
}

export class ReliefGuide implements Guide<Notes> {
  readonly bytesPerPlan = 1000;
  readonly casesToSee = SEE;
  plan!: Plan;
  severity = 0;
  up: Float64Array;
  down: Float64Array;
  costs: Float64Array;
  m: number;
  extra: Move[] = [];
  unit: Float64Array;
  from: Int32Array;
  to: Int32Array;
  single: number[][];
  constructor(
    conditions: Condition[],
    readonly most: Plan,
  ) {
    const { network } = conditions[0];
    this.up = new Float64Array(most.length);
    this.down = new Float64Array(most.length);
    this.costs = unitCosts(network);
    this.m = network.corridors.length;
    this.unit = new Float64Array(8 * this.m);
    this.from = Int32Array.from(network.corridors, (c) => c.fromBus);
    this.to = Int32Array.from(network.corridors, (c) => c.toBus);
    this.single = Array.from(most, (_, v) => [v]);
  }
  begin(plan: Plan): void {
    this.plan = plan;
    this.up.fill(0);
    this.down.fill(0);
    this.severity = 0;
    this.extra = [];
  }
  see(condition: Condition, flow: Converged, violations: Violations): void {
    const { plan, most, up, down, unit, m, from, to } = this;
    const { corridors, buses } = condition.network;
    this.severity += severityOf(violations);
    if (violations.unservedMw > 0) {
      for (const c of connections(condition, flow, plan, most)) {
        if (c.corridors.length === 1) up[c.corridors[0]] += 3 * c.unservedMw;
        else
          this.extra.push({
            variables: c.corridors,
            step: 1,
            cost: c.corridors.reduce((s, k) => s + this.costs[k], 0),
            relief: 3 * c.unservedMw,
          });
      }
    }
    const sens = condition.simulator.sensitivities?.() ?? guessSensitivities(condition, flow);
    const { vmPu } = flow;
    const watch: { index: number; excess: number }[] = [];
    for (let k = 0; k < m; k++) {
      const n = condition.circuits[k],
        c = corridors[k],
        at = 8 * k,
        R = condition.ratingMva(k);
      const half = condition.simulator.modelsVoltage ? (c.bPu * BASE_MVA) / 2 : 0;
      const x = reactancePu(c),
        share = sens.theveninReactancePu[k] / x;
      let size;
      if (n > 0) {
        unit[at] = flow.pFromMw[k] / n;
        unit[at + 1] = flow.pToMw[k] / n;
        unit[at + 2] = flow.qFromMvar[k] / n + half;
        unit[at + 3] = flow.qToMvar[k] / n + half;
        size = condition.flowMva[k] / n;
        if (size > NEARL * R) watch.push({ index: k, excess: n * (size - R) });
      } else {
        const live = vmPu[from[k]] * vmPu[to[k]] !== 0 && condition.usable(k);
        if (!live) {
          unit.fill(0, at, at + 8);
          continue;
        }
        const p = flowFromAnglesMw(c, flow),
          q =
            ((BASE_MVA * (vmPu[from[k]] / c.tap - vmPu[to[k]])) / x) * (condition.simulator.modelsVoltage ? 1 : 0) -
            (p * c.rPu) / x;
        const loss = (p * p * x) / BASE_MVA / 2;
        unit[at] = p;
        unit[at + 1] = -p;
        unit[at + 2] = q + loss;
        unit[at + 3] = loss - q;
        size = Math.abs(p);
      }
      unit[at + 4] = half;
      const more = (unit[at + 5] = 1 / (1 + share)),
        less = (unit[at + 6] = 1 / Math.max(1 - share, 0.02));
      const now = n > 0 ? Math.max(0, n * (size - R)) : 0;
      up[k] += now - Math.max(0, (n + 1) * (size * more - R));
      if (plan[k] > 0 && n > 0)
        down[k] += n > 1 ? now - Math.max(0, (n - 1) * (size * less - R)) : share > 0.999 ? -3 * size : now;
    }
    for (let b = 0; b < buses.length; b++) {
      if (vmPu[b] === 0) continue;
      const e = Math.max(condition.vminPu[b] - vmPu[b], vmPu[b] - condition.vmaxPu[b]);
      if (e > -NEARV && Math.abs(e) > 1e-9) watch.push({ index: m + b, excess: WV * e });
    }
    watch.sort((a, b) => b.excess - a.excess);
    for (let w = 0; w < Math.min(WATCH, watch.length); w++) {
      const { index, excess } = watch[w];
      let r: Response,
        scale = 1;
      if (index < m) r = sens.ofFlow(index);
      else {
        r = sens.ofVoltage!(index - m);
        scale =
          vmPu[index - m] - condition.vmaxPu[index - m] > condition.vminPu[index - m] - vmPu[index - m] ? WV : -WV;
      }
      const { perMw, perMvar } = r,
        now = Math.max(0, excess);
      for (let k = 0; k < m; k++) {
        if (k === index || most[k] === 0) continue;
        const at = 8 * k,
          f = from[k],
          t = to[k];
        const series =
          -scale *
          (perMw[f] * unit[at] + perMw[t] * unit[at + 1] + perMvar[f] * unit[at + 2] + perMvar[t] * unit[at + 3]);
        const charge = scale * (perMvar[f] + perMvar[t]) * unit[at + 4];
        up[k] += now - Math.max(0, excess + series * unit[at + 5] + charge);
        if (plan[k] > 0) down[k] += now - Math.max(0, excess - series * unit[at + 6] - charge);
      }
      for (let b = 0; b < buses.length; b++) {
        if (most[m + b] === 0) continue;
        const d = scale * perMvar[b] * buses[b].shuntMvar * vmPu[b] * vmPu[b];
        up[m + b] += now - Math.max(0, excess + d);
        if (plan[m + b] > 0) down[m + b] += now - Math.max(0, excess - d);
      }
    }
  }
  end(): Notes {
    const { plan, most, up, down, costs, single } = this;
    const moves: Move[] = this.extra,
      removals: Move[] = [];
    for (let v = 0; v < plan.length; v++) {
      if (plan[v] < most[v] && up[v] > 0.02 * Math.min(this.severity, 500))
        moves.push({ variables: single[v], step: 1, cost: costs[v], relief: up[v] });
      if (plan[v] > 0) removals.push({ variables: single[v], step: -1, cost: -costs[v], relief: down[v] });
    }
    return { severity: this.severity, moves, removals };
  }
}
