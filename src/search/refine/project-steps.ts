import type { DecisionIndex } from '../../grid/decisions.js';
import { BASE_MVA } from '../../grid/network.js';
import type { PlanRules } from '../../grid/plan-rules.js';
import type { Plan } from '../../grid/plan.js';
import { circuitChange, uprated } from '../../grid/projects.js';
import type { Response } from '../../simulation/simulator.js';
import type { ScenarioSolver } from '../cases/scenario-solver.js';
import { reactancePu } from '../circuit-flow.js';
import { addStep, removeStep, type StepInjections } from './step-injections.js';

/** What a step does to one corridor. The ratios are of one circuit, after the step over before it. */
class CorridorChange {
  /** In the case last read: the MW and Mvar that the rest of the network feels at each end, and the MVA after it. */
  pFrom = 0;
  pTo = 0;
  qFrom = 0;
  qTo = 0;
  flowMva = 0;

  constructor(
    readonly corridor: number,
    readonly fromBus: number,
    readonly toBus: number,
    readonly circuits: number,
    readonly admittanceRatio: number,
    readonly ratingRatio: Record<'intact' | 'contingency', number>,
    /** The Mvar at each end of one circuit, before and after. */
    readonly chargingMvar: [before: number, after: number],
  ) {}
}

/** To build or to remove one project, with all that the rules make go with it. */
export interface ProjectStep {
  step: number;
  corridors: CorridorChange[];
  shunts: { bus: number; mvar: number }[];
}

/** The steps of projects from a plan of one year, each as the sum of what it does to single corridors and buses. */
export class ProjectSteps {
  readonly list: ProjectStep[] = [];
  /** By the decisions that a step builds and removes. */
  private readonly known = new Map<number | string, ProjectStep>();
  private readonly decisions: DecisionIndex;

  constructor(
    private readonly solver: ScenarioSolver,
    private readonly rules: PlanRules,
    private readonly most: Plan,
  ) {
    this.decisions = solver.decisions;
  }

  begin(plan: Plan): void {
    const { rules, list, known } = this;
    const built = (decision: number): boolean => plan[decision] > 0;
    list.length = 0;
    for (const { decision } of this.decisions.projects) {
      if (!built(decision) && this.most[decision] === 0) continue;
      const step = built(decision) ? removeStep(decision) : addStep(decision);
      const along = built(decision)
        ? rules.dependants[decision].filter(built)
        : [
            ...rules.prerequisites[decision].filter((one) => !built(one)),
            ...rules.rivals[decision].flatMap((one) =>
              built(one) ? [one, ...rules.dependants[one].filter(built)] : [],
            ),
          ];
      const key = along.length === 0 ? step : `${step} ${along}`;
      list.push(known.get(key) ?? known.set(key, this.describe(step, plan, new Set([decision, ...along]))).get(key)!);
    }
  }

  /** Takes in the case that `solver` has just measured, and that `steps` has read. */
  read(solver: ScenarioSolver, { perCircuit, share }: StepInjections): void {
    const reactive = solver.simulator.modelsVoltage ? 1 : 0;
    for (const { corridors } of this.list) {
      for (const change of corridors) {
        const { corridor, admittanceRatio, chargingMvar } = change;
        const before = solver.circuits[corridor];
        const after = solver.usable(corridor) ? Math.max(before + change.circuits, 0) : 0;
        // It acts as this many more circuits of the present impedance would.
        const more = after * admittanceRatio - before;
        const damping = 1 / Math.max(1 + more * share[corridor], 0.01);
        const charging = reactive * (after * chargingMvar[1] - before * chargingMvar[0]);
        const at = 4 * corridor;
        change.pFrom = -more * damping * perCircuit[at];
        change.pTo = -more * damping * perCircuit[at + 1];
        change.qFrom = charging - more * damping * perCircuit[at + 2];
        change.qTo = charging - more * damping * perCircuit[at + 3];
        const each = before > 0 ? solver.flowMva[corridor] / before : Math.hypot(perCircuit[at], perCircuit[at + 2]);
        change.flowMva = each * (before + more) * damping;
      }
    }
  }

  /** How much a step lowers the overloads of its own corridors. */
  ownRelief(solver: ScenarioSolver, { corridors }: ProjectStep): number {
    const state = solver.current.kind === 'INTACT' ? 'intact' : 'contingency';
    let relief = 0;
    for (const { corridor, circuits, ratingRatio, flowMva } of corridors) {
      const [rating, before] = [solver.ratingMva(corridor), solver.circuits[corridor]];
      if (rating === Infinity) continue;
      const capacity = Math.max(before + circuits, 0) * rating * ratingRatio[state];
      relief += Math.max(solver.flowMva[corridor] - before * rating, 0) - Math.max(flowMva - capacity, 0);
    }
    return relief;
  }

  /** How much a step changes a quantity. 0 for the flow of `corridor` if the step changes that corridor itself. */
  effect({ corridors, shunts }: ProjectStep, { perMw, perMvar }: Response, corridor: number): number {
    let change = 0;
    for (let k = 0; k < corridors.length; k++) {
      const one = corridors[k];
      if (one.corridor === corridor) return 0;
      change += perMw[one.fromBus] * one.pFrom + perMw[one.toBus] * one.pTo;
      change += perMvar[one.fromBus] * one.qFrom + perMvar[one.toBus] * one.qTo;
    }
    for (let k = 0; k < shunts.length; k++) change += perMvar[shunts[k].bus] * shunts[k].mvar;
    return change;
  }

  /** `flipped` are the projects that the step builds or removes. */
  private describe(step: number, plan: Plan, flipped: Set<number>): ProjectStep {
    const { network, limits } = this.solver;
    const works = [...flipped].flatMap((decision) => {
      const { effect } = this.decisions.list[decision];
      return 'works' in effect ? effect.works.map((work) => ({ work, sign: plan[decision] ? -1 : 1 })) : [];
    });
    const shunts = works.flatMap(({ work, sign }) => ('bus' in work ? { bus: work.bus, mvar: sign * work.mvar } : []));
    const positions = new Set(works.flatMap(({ work }) => ('corridor' in work ? work.corridor : [])));
    const corridors = [...positions].map((position) => {
      const original = network.corridors[position];
      let [before, after, circuits] = [original, original, 0];
      for (const { work, sign } of works) {
        if ('bus' in work || work.corridor !== position) continue;
        if (work.action !== 'UPRATE') circuits += sign * circuitChange(work);
        else if (sign > 0) after = uprated(original, work);
        else before = uprated(original, work);
      }
      const ratio = (state: 'intact' | 'contingency'): number =>
        limits.ratingOf(after, state) / limits.ratingOf(before, state) || 1;
      return new CorridorChange(
        position,
        original.fromBus,
        original.toBus,
        circuits,
        reactancePu(before) / reactancePu(after),
        { intact: ratio('intact'), contingency: ratio('contingency') },
        [(before.bPu * BASE_MVA) / 2, (after.bPu * BASE_MVA) / 2],
      );
    });
    return { step, corridors, shunts };
  }
}
