import { curtailedMw } from '../../grid/operating-cost.js';
import type { Plan } from '../../grid/plan.js';
import { InputError } from '../../grid/fault.js';
import { isEconomic } from '../../grid/settings.js';
import { intactCase } from '../cases/cases.js';
import type { ScenarioSolver } from '../cases/scenario-solver.js';
import type { Problem, SweepOptions } from '../problem.js';
import { withCrew } from '../threads/with-crew.js';
import type { Dispatch } from './dispatcher.js';
import { isIntactBalance, islandOf, responseOf } from './responses.js';

/** How one scenario is run under a plan. All money but `operatingCost` is in the network's `operatingCostUnit`. */
export interface ScenarioDispatch {
  /** By generator. */
  pgMw: number[];
  curtailedMw: number[];
  /** By bus. */
  shedMw: number[];
  costPerHour: number;
  /** Its part of the plan's, in the unit of capital. */
  operatingCost: number;
  /** Every case that is not waived holds under it. */
  confirmed: boolean;
  /** By bus: what one more MW of demand would cost an hour. Null where the bus is dead, or the units cannot meet the demand. */
  pricePerMwh: (number | null)[];
  /** By corridor: what it delivers less what it takes, each at its bus's price. In AC that includes what the losses earn. */
  congestionRentPerHour: number[];
}

/** Dispatches a plan cold in one scenario, and gives its outputs and prices. It rejects if `options.signal` aborts. */
export async function dispatchPlan(
  problem: Problem,
  plan: Plan,
  scenario: number,
  options: SweepOptions = {},
): Promise<ScenarioDispatch> {
  requireEconomic(problem);
  return withCrew(problem, options, ({ site }) => reportOn(problem, site.solvers[scenario], plan, scenario));
}

async function reportOn(
  problem: Problem,
  solver: ScenarioSolver,
  plan: Plan,
  scenario: number,
): Promise<ScenarioDispatch> {
  const dispatch = await solver.dispatcher!.dispatch(solver.builtBy(plan));
  const { buses, generators, corridors } = problem.network;
  const { sources, weight } = solver.dispatcher!;
  const prices = await pricesOf(solver, dispatch);
  const flow = await solver.simulate(plan, intactCase(scenario));
  const pricePerMwh = buses.map((_, bus) => (prices && flow.converged && flow.vmPu[bus] !== 0 ? prices[bus] : null));
  const curtailed = generators.map(() => 0);
  sources.generator.forEach((k, j) => (curtailed[k] = curtailedMw(sources.units[j], dispatch.pgMw[k])));
  return {
    pgMw: dispatch.pgMw.slice(0, generators.length),
    curtailedMw: curtailed,
    shedMw: dispatch.shedMw ?? buses.map(() => 0),
    costPerHour: dispatch.costPerHour,
    operatingCost: weight * dispatch.costPerHour,
    confirmed: dispatch.confirmed,
    pricePerMwh,
    congestionRentPerHour: corridors.map(({ fromBus, toBus }, k) =>
      flow.converged
        ? 0 - flow.pFromMw[k] * (pricePerMwh[fromBus] ?? 0) - flow.pToMw[k] * (pricePerMwh[toBus] ?? 0)
        : 0,
    ),
  };
}

export function requireEconomic(problem: Problem): void {
  if (!isEconomic(problem.settings)) {
    const message = 'Prices and benefits need dispatch ECONOMIC, and this run keeps its generation fixed.';
    throw new InputError([{ message, field: ['settings', 'dispatch'] }]);
  }
}

/** By bus: each binding limit's price, times the room that a MW injected there makes. Null if a balance is broken. */
async function pricesOf(solver: ScenarioSolver, { basis, built }: Dispatch): Promise<Float64Array | null> {
  if (basis.binding.some((one) => isIntactBalance(solver, one) && one.beyond !== 0)) return null;
  const prices = new Float64Array(solver.network.buses.length);
  for (const which of new Set(basis.binding.map((one) => one.which))) {
    if (!solver.applies(built, which)) continue;
    const flow = await solver.simulateAsScheduled(built, which);
    solver.measure(flow);
    if (!flow.converged) continue;
    const linear = solver.simulator.sensitivities!(true);
    for (const one of basis.binding.filter((other) => other.which === which)) {
      const { perMw, scale } = responseOf(solver, linear, one);
      const own = one.mean === 0 ? -1 : islandOf(solver, one);
      solver.inService.island.forEach((island, bus) => {
        if (island >= 0) prices[bus] -= one.price * (scale * perMw[bus] - (island === own ? one.mean : 0));
      });
    }
  }
  return prices;
}
