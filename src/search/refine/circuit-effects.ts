import { BASE_MVA, type Network } from '../../grid/network.js';
import type { Converged, Response } from '../../simulation/simulator.js';
import { flowFromAnglesMw, reactancePu } from '../circuit-flow.js';
import type { Condition } from '../condition.js';

/**
 * What one more circuit, or one fewer, would do to the rest of the network. To the rest, a new circuit is a withdrawal
 * at one end and an injection at the other. It carries less than a circuit does now, by the factor 1 / (1 + Xth / x),
 * because it narrows the angle that drives it. All arrays are by corridor.
 */
export class CircuitEffects {
  /** What the flow of each circuit is multiplied by, with one more and with one fewer. */
  private readonly withMore: Float64Array;
  private readonly withFewer: Float64Array;

  /** Four numbers a corridor: P into each end of one circuit, then Q, without charging. */
  private readonly series: Float64Array;
  /** The Mvar that one circuit gives at each end. */
  private readonly charging: Float64Array;
  private readonly reactance: Float64Array;
  private readonly from: Int32Array;
  private readonly to: Int32Array;
  private voltages = true;

  constructor({ corridors }: Network) {
    this.withMore = new Float64Array(corridors.length);
    this.withFewer = new Float64Array(corridors.length);
    this.series = new Float64Array(4 * corridors.length);
    this.charging = Float64Array.from(corridors, (corridor) => (corridor.bPu * BASE_MVA) / 2);
    this.reactance = Float64Array.from(corridors, reactancePu);
    this.from = Int32Array.from(corridors, (corridor) => corridor.fromBus);
    this.to = Int32Array.from(corridors, (corridor) => corridor.toBus);
  }

  /** Takes in the case that `condition` has just measured. */
  read(condition: Condition, flow: Converged, theveninReactancePu: ArrayLike<number>): void {
    const { series, charging, reactance, from, to } = this;
    const { pFromMw, pToMw, qFromMvar, qToMvar, vmPu } = flow;
    this.voltages = condition.simulator.modelsVoltage;
    for (let k = 0; k < reactance.length; k++) {
      const share = theveninReactancePu[k] / reactance[k];
      this.withMore[k] = 1 / (1 + share);
      this.withFewer[k] = 1 / Math.max(1 - share, 0.01);
      if (condition.circuits[k] > 0) {
        const each = 1 / condition.circuits[k];
        series[4 * k] = pFromMw[k] * each;
        series[4 * k + 1] = pToMw[k] * each;
        series[4 * k + 2] = qFromMvar[k] * each + charging[k];
        series[4 * k + 3] = qToMvar[k] * each + charging[k];
      } else {
        const corridor = condition.network.corridors[k];
        const live = vmPu[from[k]] * vmPu[to[k]] !== 0 && condition.usable(k);
        const p = live ? flowFromAnglesMw(corridor, flow) : 0;
        const drop = live ? vmPu[from[k]] / corridor.tap - vmPu[to[k]] : 0;
        const q = (BASE_MVA * drop - p * corridor.rPu) / reactance[k];
        const halfLoss = (p * p * reactance[k]) / (2 * BASE_MVA);
        series[4 * k] = p;
        series[4 * k + 1] = -p;
        series[4 * k + 2] = halfLoss + q;
        series[4 * k + 3] = halfLoss - q;
      }
    }
  }

  /** The MVA that each circuit of corridor `k` would carry, with one more or one fewer. */
  ownFlowMva(k: number, step: 1 | -1): number {
    const { series } = this;
    const factor = step > 0 ? this.withMore[k] : this.withFewer[k];
    if (!this.voltages) return Math.abs(factor * series[4 * k]);
    const atFrom = (factor * series[4 * k]) ** 2 + (factor * series[4 * k + 2] - this.charging[k]) ** 2;
    const atTo = (factor * series[4 * k + 1]) ** 2 + (factor * series[4 * k + 3] - this.charging[k]) ** 2;
    return Math.sqrt(atFrom > atTo ? atFrom : atTo);
  }

  /** The change in a quantity with one more circuit in corridor `k`. */
  ofMore(response: Response, k: number): number {
    return this.change(response, k, this.withMore[k]);
  }

  ofFewer(response: Response, k: number): number {
    return -this.change(response, k, this.withFewer[k]);
  }

  private change({ perMw, perMvar }: Response, k: number, factor: number): number {
    const { series } = this;
    const from = this.from[k];
    const to = this.to[k];
    const active = perMw[from] * series[4 * k] + perMw[to] * series[4 * k + 1];
    if (!this.voltages) return -factor * active;
    const reactive = perMvar[from] * series[4 * k + 2] + perMvar[to] * series[4 * k + 3];
    return (perMvar[from] + perMvar[to]) * this.charging[k] - factor * (active + reactive);
  }
}
