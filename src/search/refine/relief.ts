import type { DecisionIndex } from '../../grid/decisions.js';
import { type Violations, voltageViolation } from '../../grid/objective.js';
import type { PlanRules } from '../../grid/plan-rules.js';
import type { Plan } from '../../grid/plan.js';
import type { Converged, Response } from '../../simulation/simulator.js';
import { type ScenarioSolver, TIGHT_LOADING } from '../cases/scenario-solver.js';
import { connections } from '../connect.js';
import type { CaseObserver } from '../evaluation/tree.js';
import { busOfLimit, isRating } from '../cases/limit-numbers.js';
import type { LimitEffects } from './cover.js';
import { guessSensitivities } from './guess.js';
import { type ProjectStep, ProjectSteps } from './project-steps.js';
import { removeStep, addStep, StepInjections } from './step-injections.js';
import { TightestLimits } from './tightest-limits.js';

/** Severity counts a fully loaded typical circuit as 1. These are the weights of a pu of voltage and of unserved power. */
const PER_PU = 2.5;
const UNSERVED_WEIGHT = 3;

/** An addition is not worth noting if it gives less than this fraction of the relief that the best one gives. */
const LEAST_RELIEF = 0.02;

/** Nor is its effect on one limit, if that is less than this fraction of the excess or the margin. */
const LEAST_EFFECT = 0.02;
const NO_LIMITS: readonly LimitEffects[] = [];

/** A plan's violations as one number, and how much each change by one is expected to lower it. */
export interface Relief {
  severity: number;
  /** Variable and relief in turn, for each addition that should help. */
  additions: number[];
  /** Variable and relief in turn, for everything that may be removed. */
  removals: number[];
  /** With sweeps, for a plan with violations: the limits that are broken or nearly so. */
  limits: readonly LimitEffects[];
}

/** Additions that other cases need, and that may not be removed: at all, or unless that gives relief. */
export interface KeptAdditions {
  plan: Plan;
  unlessHarmful: boolean;
}

/** A corridor's flow, and the fraction of it that is reactive. */
interface Reactive {
  mva: number;
  fraction: number;
}

function reactiveOf({ swept, flowMva }: ScenarioSolver, flow: Converged, corridor: number): Reactive | undefined {
  if (!swept) return undefined;
  const mva = flowMva[corridor];
  return { mva, fraction: Math.max(Math.abs(flow.qFromMvar[corridor]), Math.abs(flow.qToMvar[corridor])) / mva };
}

function positive(value: number): number {
  return (value + Math.abs(value)) / 2;
}

/** Estimates the relief of every change by one in one year, from the simulator's sensitivities, summed over the cases seen. */
export class ReliefEstimator implements CaseObserver<Relief> {
  private plan: Plan;
  /** These two are in MVA until `end`. The relief is by step. */
  private severity = 0;
  private readonly relief: Float64Array;
  /** By step: what it does to the excess of the limit last credited. */
  private readonly changes: Float64Array;
  /** The first `listedCount` entries are the steps that a limit's response is worked out for. */
  private readonly listed: Int32Array;
  private listedCount = 0;
  /** Room to draft the two lists in. They are remembered, so each gets a copy of the exact size. */
  private readonly additions: number[] = [];
  private readonly removals: number[] = [];
  private readonly steps: StepInjections;
  private readonly projects: ProjectSteps;
  private listedProjects: ProjectStep[] = [];
  private readonly most: Plan;
  /** The decisions before this one are not projects. */
  private readonly firstProject: number;
  private readonly watched: TightestLimits;
  private limits: LimitEffects[] = [];
  private readonly typicalMva: number;
  private readonly decisions: DecisionIndex;

  constructor(
    solver: ScenarioSolver,
    private readonly rules: PlanRules,
    private readonly kept?: KeptAdditions,
    area?: Set<number>,
  ) {
    const { network, decisions } = solver;
    const most = (this.most = rules.mostIn(solver.period));
    this.projects = new ProjectSteps(solver, rules, most);
    this.firstProject = most.length - decisions.projects.length;
    const ratings = network.corridors.flatMap(({ ratingMva }) => ratingMva || []).sort((a, b) => a - b);
    this.typicalMva = ratings[ratings.length >> 1] ?? 100;
    this.plan = most;
    this.relief = new Float64Array(2 * most.length);
    this.watched = new TightestLimits(network, this.typicalMva, area);
    this.changes = new Float64Array(2 * most.length);
    this.listed = new Int32Array(2 * most.length);
    this.steps = new StepInjections(network, decisions);
    this.decisions = decisions;
  }

  begin(plan: Plan): void {
    this.plan = plan;
    this.severity = 0;
    this.relief.fill(0);
    this.watched.forget();
    this.projects.begin(plan);
    if (this.limits.length > 0) this.limits = [];
  }

  see(solver: ScenarioSolver, flow: Converged, violations: Violations): void {
    const { watched } = this;
    const perPu = PER_PU * this.typicalMva;
    this.severity +=
      UNSERVED_WEIGHT * violations.unservedMw + violations.overloadMva + perPu * voltageViolation(violations);
    if (violations.unservedMw > 0) this.creditConnections(solver, flow);

    watched.find(solver, flow, perPu);
    if (watched.count === 0 && solver.swept && solver.current.kind !== 'INTACT') return;

    const offered = solver.simulator.sensitivities?.();
    const sensitivities = offered ?? guessSensitivities(solver, flow);
    this.steps.read(solver, flow, this.plan, sensitivities.theveninReactancePu);
    this.readCorridors(solver);
    if (this.projects.list.length > 0) this.readProjects(solver);

    for (let k = 0; k < watched.count; k++) {
      const limit = watched.limit[k];
      const excess = watched.excess[k];
      // A limit that holds can only count against an addition, so it matters only for those with relief so far.
      if (k === 0 || (excess <= 0 && watched.excess[k - 1] > 0)) this.listSteps(excess > 0 ? -Infinity : 0);
      const corridor = isRating(solver.network, limit) ? limit : -1;
      const line = corridor < 0 ? undefined : reactiveOf(solver, flow, corridor);
      let response: Response;
      let scale = 1;
      if (corridor < 0) {
        const bus = busOfLimit(solver.network, limit);
        response = sensitivities.ofVoltage?.(bus) ?? guessSensitivities(solver, flow).ofVoltage(bus);
        const high = flow.vmPu[bus] - solver.bounds.vmaxPu[bus] > solver.bounds.vminPu[bus] - flow.vmPu[bus];
        scale = high ? perPu : -perPu;
      } else response = sensitivities.ofFlow(corridor);
      this.credit(corridor < 0 ? -1 : this.decisions.ofCorridor[corridor], excess, response, scale, line);
      if (this.listedProjects.length > 0) this.creditProjects(solver, corridor, excess, response, scale);
      if (solver.swept) this.noteLimit(solver, corridor, excess, line);
    }
  }

  end(): Relief {
    const { plan, most, kept, relief, typicalMva } = this;
    let highest = 0;
    for (let decision = 0; decision < plan.length; decision++) {
      if (relief[addStep(decision)] > highest && plan[decision] < most[decision]) highest = relief[addStep(decision)];
    }
    const leastGain = Math.max(LEAST_RELIEF * highest, 1e-9 * typicalMva);
    const { additions, removals } = this;
    let added = 0;
    let removed = 0;
    for (let decision = 0; decision < plan.length; decision++) {
      const gain = relief[addStep(decision)];
      if (gain > leastGain && plan[decision] < most[decision]) {
        additions[added++] = decision;
        additions[added++] = gain / typicalMva;
      }
      if (plan[decision] === 0) continue;
      const least = !kept || (kept.unlessHarmful && relief[removeStep(decision)] > 0) ? 0 : kept.plan[decision];
      if (plan[decision] > least && !this.rules.committed[decision]) {
        removals[removed++] = decision;
        removals[removed++] = relief[removeStep(decision)] / typicalMva;
      }
    }
    return {
      severity: this.severity / typicalMva,
      additions: additions.slice(0, added),
      removals: removals.slice(0, removed),
      limits: this.severity > 0 ? this.limits : NO_LIMITS,
    };
  }

  /** Each corridor of a path to a cut-off bus gets a share of the relief, by its cost. */
  private creditConnections(solver: ScenarioSolver, flow: Converged): void {
    const weight = (decision: number): number => this.decisions.costs[decision] + 1e-9;
    const shares = new Map<number, number>();
    for (const { decisions, unservedMw } of connections(solver, flow, this.plan, this.most)) {
      const whole = decisions.reduce((sum, decision) => sum + weight(decision), 0);
      for (const decision of decisions) {
        if (!shares.has(decision)) shares.set(decision, (unservedMw * weight(decision)) / whole);
      }
    }
    for (const [decision, share] of shares) this.relief[addStep(decision)] += UNSERVED_WEIGHT * share;
  }

  /** Credits what each change does to its own corridor. */
  private readCorridors(solver: ScenarioSolver): void {
    const { steps, relief } = this;
    const { ofCorridor } = this.decisions;
    for (let k = 0; k < ofCorridor.length; k++) {
      const decision = ofCorridor[k];
      const circuits = solver.circuits[k];
      const rating = solver.ratingMva(k);
      if (rating === Infinity) continue;
      const excess = solver.flowMva[k] - circuits * rating;
      const tight = solver.flowMva[k] > TIGHT_LOADING * circuits * rating;
      if (tight || circuits === 0)
        relief[addStep(decision)] +=
          positive(excess) - (circuits + 1) * positive(steps.ownFlowMva(addStep(decision)) - rating);
      if (this.plan[decision] > 0 && circuits > 0)
        relief[removeStep(decision)] +=
          positive(excess) - (circuits - 1) * positive(steps.ownFlowMva(removeStep(decision)) - rating);
    }
  }

  /** And what each project does to its own corridors. */
  private readProjects(solver: ScenarioSolver): void {
    const { projects, relief } = this;
    projects.read(solver, this.steps);
    for (const one of projects.list) relief[one.step] += projects.ownRelief(solver, one);
  }

  private listSteps(leastRelief: number): void {
    const { plan, most, relief, listed, firstProject } = this;
    if (firstProject < plan.length) this.listedProjects = this.projects.withRelief(relief, leastRelief);
    let count = 0;
    for (let decision = 0; decision < firstProject; decision++) {
      if (plan[decision] < most[decision] && relief[addStep(decision)] > leastRelief)
        listed[count++] = addStep(decision);
      if (plan[decision] > 0) listed[count++] = removeStep(decision);
    }
    this.listedCount = count;
  }

  /** Credits what each step does to one limit, whose excess moves by `scale` times the response. Not the decision `own`. */
  private credit(own: number, excess: number, { perMw, perMvar }: Response, scale: number, line?: Reactive): void {
    const { relief, listed, listedCount, changes } = this;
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
      } else if (line) {
        // A shunt that is large beside the flow overshoots: the Mvar that it moves on the line count with their square.
        const movedMvar = Math.min(Math.abs(change) / line.fraction, Math.abs(injections[at + 2])) || 0;
        change = Math.sqrt(Math.max(line.mva * (line.mva + 2 * change) + movedMvar * movedMvar, 0)) - line.mva;
      }
      relief[step] += now - positive(excess + (changes[step] = scale * change));
    }
  }

  /** The same for projects. The limit is the rating of `corridor`, or a voltage if that is -1. */
  private creditProjects(
    solver: ScenarioSolver,
    corridor: number,
    excess: number,
    response: Response,
    scale: number,
  ): void {
    const { relief, changes, projects, listedProjects } = this;
    for (let k = 0; k < listedProjects.length; k++) {
      const one = listedProjects[k];
      const own = projects.ownExcess(solver, one, corridor);
      changes[one.step] = own === null ? scale * projects.effect(one, response) : own - excess;
      if (own === null) relief[one.step] += positive(excess) - positive(excess + changes[one.step]);
    }
  }

  /** Keeps what the additions do to the limit that has just been credited. */
  private noteLimit(solver: ScenarioSolver, corridor: number, excess: number, line?: Reactive): void {
    const { changes, listed, listedCount, listedProjects } = this;
    if (corridor >= 0) {
      const own = addStep(this.decisions.ofCorridor[corridor]);
      changes[own] =
        (solver.circuits[corridor] + 1) * (this.steps.ownFlowMva(own) - solver.ratingMva(corridor)) - excess;
    }
    // Higher voltages also lower the losses a little.
    const shuntRoom = line ? line.mva * (1.01 - Math.sqrt(Math.max(1 - line.fraction ** 2, 0))) : Infinity;
    const effects: LimitEffects = { period: solver.period, excess, shuntRoom, decisions: [], changes: [] };
    const least = LEAST_EFFECT * Math.abs(excess);
    for (let k = 0; k < listedCount + listedProjects.length; k++) {
      const step = k < listedCount ? listed[k] : listedProjects[k - listedCount].step;
      if (step & 1 || Math.abs(changes[step]) <= least) continue;
      effects.decisions.push(step >> 1);
      effects.changes.push(changes[step]);
    }
    this.limits.push(effects);
  }
}
