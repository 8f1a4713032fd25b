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
  private readonly known = new Map<string, ProjectStep>();
  private readonly decisions: DecisionIndex;
  /** By decision: its position in `list`, if it may be in service in this year, and whether it was at the last `begin`. */
  private readonly positions: Map<number, number>;
  private readonly builtBefore: Uint8Array;
  /** By project: the decisions whose step depends on whether it is built. */
  private readonly related: number[][];

  constructor(
    private readonly solver: ScenarioSolver,
    private readonly rules: PlanRules,
    most: Plan,
  ) {
    this.decisions = solver.decisions;
    const projects = this.decisions.projects.map(({ decision }) => decision);
    this.positions = new Map(projects.filter((decision) => most[decision]).map((decision, k) => [decision, k]));
    this.builtBefore = new Uint8Array(most.length);
    this.related = projects.map(() => []);
    for (const decision of this.positions.keys()) {
      const rivals = rules.rivals[decision].flatMap((one) => [one, ...rules.dependants[one]]);
      for (const one of [decision, ...rules.prerequisites[decision], ...rules.dependants[decision], ...rivals])
        this.related[one - projects[0]].push(decision);
    }
  }

  begin(plan: Plan): void {
    const { rules, list, known, builtBefore } = this;
    const { projects } = this.decisions;
    if (projects.length === 0) return;
    const first = plan.length - projects.length;
    const stale = new Set(list.length === 0 ? this.positions.keys() : []);
    for (let decision = first; decision < plan.length; decision++) {
      if (plan[decision] === builtBefore[decision]) continue;
      builtBefore[decision] = plan[decision];
      for (const one of this.related[decision - first]) stale.add(one);
    }
    const built = (decision: number): boolean => plan[decision] > 0;
    for (const decision of stale) {
      const step = built(decision) ? removeStep(decision) : addStep(decision);
      const along = built(decision)
        ? rules.dependants[decision].filter(built)
        : [
            ...rules.prerequisites[decision].filter((one) => !built(one)),
            ...rules.rivals[decision].flatMap((one) =>
              built(one) ? [one, ...rules.dependants[one].filter(built)] : [],
            ),
          ];
      const key = `${step} ${along}`;
      if (!known.has(key)) known.set(key, this.describe(step, plan, new Set([decision, ...along])));
      list[this.positions.get(decision)!] = known.get(key)!;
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

  /** The removals, and the additions with more than this relief. */
  withRelief(relief: Float64Array, least: number): ProjectStep[] {
    return this.list.filter(({ step }) => step & 1 || relief[step] > least);
  }

  /** How much a step lowers the overloads of its own corridors. */
  ownRelief(solver: ScenarioSolver, { corridors }: ProjectStep): number {
    let relief = 0;
    for (let k = 0; k < corridors.length; k++) {
      const { corridor } = corridors[k];
      const rating = solver.ratingMva(corridor);
      if (rating === Infinity) continue;
      relief += Math.max(solver.flowMva[corridor] - solver.circuits[corridor] * rating, 0);
      relief -= Math.max(excessAfter(solver, corridors[k]), 0);
    }
    return relief;
  }

  /** A rated corridor's flow less its capacity after a step. Null unless the step changes that corridor itself. */
  ownExcess(solver: ScenarioSolver, { corridors }: ProjectStep, corridor: number): number | null {
    for (let k = 0; k < corridors.length; k++) {
      if (corridors[k].corridor === corridor) return excessAfter(solver, corridors[k]);
    }
    return null;
  }

  /** How much a step changes a voltage, or the flow of another corridor. */
  effect({ corridors, shunts }: ProjectStep, { perMw, perMvar }: Response): number {
    let change = 0;
    for (let k = 0; k < corridors.length; k++) {
      const one = corridors[k];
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

function excessAfter(solver: ScenarioSolver, { corridor, circuits, ratingRatio, flowMva }: CorridorChange): number {
  const ratio = solver.current.kind === 'INTACT' ? ratingRatio.intact : ratingRatio.contingency;
  return flowMva - Math.max(solver.circuits[corridor] + circuits, 0) * solver.ratingMva(corridor) * ratio;
}
