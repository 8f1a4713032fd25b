import type { DecisionIndex } from '../../grid/decisions.js';
import { BASE_MVA, type Corridor, type Network } from '../../grid/network.js';
import type { Plan } from '../../grid/plan.js';
import type { Converged } from '../../simulation/simulator.js';
import { flowFromAnglesMw, reactancePu } from '../circuit-flow.js';
import type { ScenarioSolver } from '../cases/scenario-solver.js';

/** A step changes one decision by one. These give its index. */
export const addStep = (decision: number): number => 2 * decision;
export const removeStep = (decision: number): number => 2 * decision + 1;

/**
 * Each step as the rest of the network feels it: as power injected at two buses. A new circuit takes power out at one
 * end and puts it in at the other. It carries less than a circuit does now, by the factor 1 / (1 + Xth / x), because it
 * narrows the angle that drives it; its charging stays whole.
 */
export class StepInjections {
  /** Two buses a decision. A shunt has its own bus twice. Projects have `ProjectSteps` instead. */
  readonly buses: Int32Array;
  /** Four numbers a step: the MW at each of its buses, then the Mvar. */
  readonly injections: Float64Array;
  /** For projects, four numbers a corridor, in the same order: the power into one circuit, built or not, without its charging. */
  readonly perCircuit: Float64Array;
  /** By corridor: Xth / x. */
  readonly share: Float64Array;

  /** By corridor: the Mvar that one circuit gives at each end, and its reactance. */
  private readonly charging: Float64Array;
  private readonly reactance: Float64Array;
  private corridors: readonly Corridor[] = [];

  constructor(
    { corridors }: Network,
    private readonly decisions: DecisionIndex,
  ) {
    this.buses = Int32Array.from(decisions.list.flatMap(({ buses }) => [buses[0], buses.at(-1)!]));
    this.injections = new Float64Array(4 * this.buses.length);
    decisions.shuntMvar.forEach((mvar, decision) => {
      this.injections[4 * addStep(decision) + 2] = mvar;
      this.injections[4 * removeStep(decision) + 2] = -mvar;
    });
    [this.charging, this.reactance, this.share] = [0, 0, 0].map(() => new Float64Array(corridors.length));
    this.perCircuit = new Float64Array(4 * corridors.length);
  }

  /** Takes in the case that `solver` has just measured. */
  read(solver: ScenarioSolver, flow: Converged, plan: Plan, theveninReactancePu: ArrayLike<number>): void {
    const { buses, injections, reactance, perCircuit } = this;
    this.follow(solver.inService.corridors);
    const { ofCorridor } = this.decisions;
    const { vmPu } = flow;
    const forProjects = this.decisions.projects.length > 0;
    const reactive = solver.simulator.modelsVoltage ? 1 : 0;
    for (let k = 0; k < reactance.length; k++) {
      const decision = ofCorridor[k];
      const circuits = solver.circuits[k];
      const charging = reactive * this.charging[k];
      // The power into one circuit at each end, without its charging.
      let pFrom = 0;
      let pTo = 0;
      let qFrom = 0;
      let qTo = 0;
      if (circuits > 0) {
        const each = 1 / circuits;
        pFrom = flow.pFromMw[k] * each;
        pTo = flow.pToMw[k] * each;
        qFrom = flow.qFromMvar[k] * each + charging;
        qTo = flow.qToMvar[k] * each + charging;
      } else if (vmPu[buses[2 * decision]] * vmPu[buses[2 * decision + 1]] !== 0 && solver.usable(k)) {
        const corridor = this.corridors[k];
        pFrom = flowFromAnglesMw(corridor, flow);
        pTo = -pFrom;
        const drop = vmPu[corridor.fromBus] / corridor.tap - vmPu[corridor.toBus];
        const through = (BASE_MVA * drop - pFrom * corridor.rPu) / reactance[k];
        const halfLoss = (pFrom * pFrom * reactance[k]) / (2 * BASE_MVA);
        qFrom = reactive * (halfLoss + through);
        qTo = reactive * (halfLoss - through);
      }
      const share = theveninReactancePu[k] / reactance[k];
      if (forProjects) {
        this.share[k] = share;
        perCircuit[4 * k] = pFrom;
        perCircuit[4 * k + 1] = pTo;
        perCircuit[4 * k + 2] = qFrom;
        perCircuit[4 * k + 3] = qTo;
      }
      for (let sign = 1, at = 4 * addStep(decision); sign >= (plan[decision] > 0 ? -1 : 1); sign -= 2, at += 4) {
        const factor = sign / Math.max(1 + sign * share, 0.01);
        injections[at] = -factor * pFrom;
        injections[at + 1] = -factor * pTo;
        injections[at + 2] = sign * charging - factor * qFrom;
        injections[at + 3] = sign * charging - factor * qTo;
      }
    }
  }

  /** The MVA that each circuit of a corridor would carry after a step in it. */
  ownFlowMva(step: number): number {
    const { injections } = this;
    const atFrom = injections[4 * step] ** 2 + injections[4 * step + 2] ** 2;
    const atTo = injections[4 * step + 1] ** 2 + injections[4 * step + 3] ** 2;
    return Math.sqrt(atFrom > atTo ? atFrom : atTo);
  }

  private follow(corridors: readonly Corridor[]): void {
    for (let k = 0; corridors !== this.corridors && k < corridors.length; k++) {
      this.charging[k] = (corridors[k].bPu * BASE_MVA) / 2;
      this.reactance[k] = reactancePu(corridors[k]);
    }
    this.corridors = corridors;
  }
}
