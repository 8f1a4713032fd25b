// Solves one plan in some hours, each in all its cases.
import { withDeviceUnits } from '../../grid/device-units.js';
import { BALANCE_TOLERANCE_MW, isFeasible, voltageViolation } from '../../grid/objective.js';
import type { Plan } from '../../grid/plan.js';
import { applyScenario, type Scenario } from '../../grid/scenario.js';
import { CONGESTED_LOADING, type HourLimit } from '../../grid/series/check.js';
import { Hours, type HourValues } from '../../grid/series/hours.js';
import type { Series } from '../../grid/series/series.js';
import type { Converged } from '../../simulation/simulator.js';
import { casesOf } from '../cases/cases.js';
import { brokenLimits, checkOf, compareBroken, worstOf } from '../cases/checks.js';
import { prepareCases, type SolvableCases, type SweepWatch } from '../cases/prepare.js';
import type { ScenarioSolver } from '../cases/scenario-solver.js';
import type { Problem } from '../problem.js';
import type { Job } from '../threads/job.js';

/** Of one hour, the worst. */
const FAILURES_KEPT = 50;

/** A limit of the intact network, or the worst further one that a contingency breaks. */
export interface HourFailure extends HourLimit {
  /** As in `BrokenLimit`. */
  tier: number;
  amount: number;
  /** The units could not cover the demand on any network. */
  shortage: boolean;
}

export interface SolvedHour {
  hour: number;
  demandMw: number;
  /** Null where the intact network has no solution. */
  intact: Record<'lossesMw' | 'renewableMw' | 'curtailedMw' | 'shedMw' | 'costPerHour', number> | null;
  /** These two are by corridor: its flow in the intact network, and 1 where it is congested and 2 overloaded in any case. */
  flowMva: Float32Array;
  stress: Uint8Array;
  failingCases: number;
  unservedMw: number;
  overloadMva: number;
  voltageViolationPu: number;
  /** The worst first. */
  failures: HourFailure[];
}

/** By corridor. The capacity is 0 without a circuit. */
export type CorridorFigures = Record<'maxLoading' | 'capacityMva', Float64Array>;

type HourResult = CorridorFigures & { solved: SolvedHour };

/** Solves an hour of a series, laid over the site's scenario. `plan` is of one year. */
export const solveHour: Job<{ series: Series; demandScale: number; plan: Plan }, number, HourResult> = (
  { problem, check },
  { series, demandScale, plan },
) => {
  const solver = new HourSolver(problem, new Hours(problem.network, series, problem.scenarios[0], demandScale), plan);
  return (hour) => solver.solve(hour, () => check());
};

/** An hour's result is that of its scenario in a run: it depends on no other hour. */
class HourSolver {
  private open?: SolvableCases;

  constructor(
    private readonly problem: Omit<Problem, 'scenarios'>,
    private readonly hours: Hours,
    private readonly plan: Plan,
  ) {}

  async solve(hour: number, watch: SweepWatch): Promise<HourResult> {
    const { hours, plan } = this;
    const [maxLoading, capacityMva] = [0, 0].map(() => new Float64Array(hours.network.corridors.length));
    const values = hours.valuesOf(hour);
    const {
      solvers: [solver],
      cases,
    } = await this.prepare({ ...hours.scenarioOf(hour, 1, values), year: null }, watch);
    const solved: SolvedHour = {
      ...{ hour, demandMw: sum(values.pdMw), intact: null, failures: [] },
      ...{ flowMva: new Float32Array(maxLoading.length), stress: new Uint8Array(maxLoading.length) },
      ...{ failingCases: 0, unservedMw: 0, overloadMva: 0, voltageViolationPu: 0 },
    };
    const result = { solved, maxLoading, capacityMva };
    let brokenIntact = new Set<number>();
    for (const [position, which] of cases.entries()) {
      if (which.waived || !solver.applies(plan, which)) continue;
      await watch({ solved: position, total: cases.length });
      const flow = await solver.simulate(plan, which);
      const violations = solver.measure(flow);
      const intact = which.kind === 'INTACT';
      if (flow.converged) this.noteLoadings(solver, result);
      if (flow.converged && intact) this.noteIntact(solver, flow, values, result);
      if (isFeasible(violations)) continue;

      solved.failingCases++;
      solved.unservedMw = Math.max(solved.unservedMw, violations.unservedMw);
      solved.overloadMva = Math.max(solved.overloadMva, violations.overloadMva);
      solved.voltageViolationPu = Math.max(solved.voltageViolationPu, voltageViolation(violations));
      const broken = brokenLimits(solver, flow);
      if (intact) brokenIntact = new Set(broken.map(({ limit }) => limit));
      const lostMw = sum(which.lost.generators.map((unit) => values.availableMw[unit]));
      const spareMw = sum(values.availableMw) - lostMw - solved.demandMw - (flow.converged ? lossesOf(flow) : 0);
      for (const one of intact
        ? broken
        : [worstOf(broken.filter(({ limit }) => !brokenIntact.has(limit))) ?? []].flat()) {
        const { kind, contingency, limit, element, value, bound } = checkOf(solver, flow, one.limit);
        const shortage =
          spareMw < BALANCE_TOLERANCE_MW && (limit === 'CONVERGENCE' || (limit === 'BALANCE' && value > 0));
        solved.failures.push({
          kind,
          contingency,
          limit,
          element,
          value,
          bound,
          tier: one.tier,
          amount: one.amount,
          shortage,
        });
      }
      if (!flow.converged && intact) break;
    }
    const order = (a: HourFailure, b: HourFailure): number =>
      Number(b.kind === 'INTACT') - Number(a.kind === 'INTACT') ||
      compareBroken({ ...b, limit: 0 }, { ...a, limit: 0 });
    solved.failures = solved.failures.sort(order).slice(0, FAILURES_KEPT);
    return result;
  }

  /** A dispatcher can be given another hour, which saves opening a simulator. What is tolerated may be the hour's own. */
  private async prepare(scenario: Scenario, watch?: SweepWatch): Promise<SolvableCases> {
    const { network, settings } = this.problem;
    const dispatcher = this.open?.solvers[0].dispatcher;
    if (dispatcher && settings.criteria?.tolerateExisting !== 'SCENARIO') {
      dispatcher.setConditions(withDeviceUnits(applyScenario(network, scenario)));
      return this.open!;
    }
    const problem = { ...this.problem, scenarios: [scenario] };
    return (this.open = await prepareCases(problem, casesOf(problem), watch));
  }

  private noteLoadings(solver: ScenarioSolver, { solved: { stress }, maxLoading }: HourResult): void {
    for (let corridor = 0; corridor < stress.length; corridor++) {
      const loading = solver.loading(corridor);
      if (loading > maxLoading[corridor]) maxLoading[corridor] = loading;
      if (loading >= CONGESTED_LOADING)
        stress[corridor] = Math.max(stress[corridor], solver.overloadMva(corridor) > 0 ? 2 : 1);
    }
  }

  private noteIntact(
    solver: ScenarioSolver,
    flow: Converged,
    { availableMw }: HourValues,
    { solved, capacityMva }: HourResult,
  ): void {
    solved.flowMva.set(solver.flowMva);
    solver.circuits.forEach((circuits, k) => (capacityMva[k] = circuits && circuits * solver.nameplateMva(k)));
    let [renewableMw, curtailedMw] = [0, 0];
    availableMw.forEach((mw, unit) => {
      if (!this.hours.curtailable[unit] || mw === Infinity) return;
      renewableMw += mw;
      curtailedMw += Math.max(0, mw - (flow.pgMw?.[unit] ?? solver.network.generators[unit].pgMw));
    });
    const dispatch = solver.dispatcher?.current;
    const [shedMw, costPerHour] = [sum(dispatch?.shedMw ?? []), dispatch?.costPerHour ?? 0];
    solved.intact = { lossesMw: lossesOf(flow), renewableMw, curtailedMw, shedMw, costPerHour };
  }
}

function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let k = 0; k < values.length; k++) total += values[k];
  return total;
}

function lossesOf({ pFromMw, pToMw }: Converged): number {
  return sum(pFromMw) + sum(pToMw);
}
