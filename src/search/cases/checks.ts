// The limits of the case that has just been measured, one by one.
import type { LimitCheck } from '../../grid/limit-check.js';
import type { Converged, Simulation } from '../../simulation/simulator.js';
import { caseNameOf } from './cases.js';
import type { ScenarioSolver } from './scenario-solver.js';
import { balanceLimit, busOfLimit, convergenceLimit, cutOffLimit, isRating, voltageLimit } from './limit-numbers.js';

export interface BrokenLimit {
  limit: number;
  /** Orders the violations of any limits as plans are ranked: unserved power, then overload, then voltage. */
  tier: number;
  amount: number;
}

export function compareBroken(a: BrokenLimit, b: BrokenLimit): number {
  return a.tier - b.tier || a.amount - b.amount;
}

export function brokenLimits(solver: ScenarioSolver, flow: Simulation): BrokenLimit[] {
  const { supply, network } = solver;
  if (!flow.converged) return [{ limit: convergenceLimit(network), tier: 3, amount: 0 }];
  const broken: BrokenLimit[] = [];
  for (const limit of solver.tightCorridors.all) {
    const amount = solver.overloadMva(limit);
    if (amount > 0) broken.push({ limit, tier: 1, amount });
  }
  for (const bus of solver.tightBuses.all) {
    const unservedMw = supply.unservedMw(flow, bus);
    const amount = solver.depressionPu(flow, bus) + solver.excessPu(flow, bus);
    if (amount > 0) broken.push({ limit: voltageLimit(network, bus), tier: 0, amount });
    if (unservedMw > 0) broken.push({ limit: cutOffLimit(network, bus), tier: 2, amount: unservedMw });
  }
  if (supply.uncoveredMw !== 0 && supply.violated) {
    broken.push({ limit: balanceLimit(network), tier: 2, amount: Math.abs(supply.uncoveredMw) });
  }
  return broken;
}

export function worstOf<Broken extends BrokenLimit>(broken: Broken[]): Broken | undefined {
  return broken.reduce<Broken | undefined>((a, b) => (a && compareBroken(a, b) >= 0 ? a : b), undefined);
}

/** How the limit with this number stands. */
export function checkOf(solver: ScenarioSolver, flow: Simulation, limit: number): LimitCheck {
  const { supply, network, circuits, rules } = solver;
  const check = (fields: Omit<LimitCheck, 'scenario' | 'kind' | 'contingency'>): LimitCheck =>
    Object.assign(caseNameOf(solver.current), fields);
  const ofCase = { element: null, bound: 0, violated: true };
  if (!flow.converged) return check({ limit: 'CONVERGENCE', value: 0, ...ofCase });
  if (limit === balanceLimit(network)) return check({ limit: 'BALANCE', value: supply.uncoveredMw, ...ofCase });
  if (isRating(network, limit)) {
    const [element, value] = [network.corridors[limit].key, solver.flowMva[limit]];
    const bound = circuits[limit] * solver.nameplateMva(limit);
    return check({ limit: 'RATING', element, value, bound, violated: solver.overloadMva(limit) > 0 });
  }

  const bus = busOfLimit(network, limit);
  const element = network.buses[bus].key;
  if (flow.vmPu[bus] !== 0) return check({ element, ...voltageOf(solver, flow, bus) });
  if (!supply.isLostLoad(bus))
    return check({ ...ofCase, limit: 'CUT_OFF', element, value: supply.unservedMw(flow, bus) });
  return check({ ...ofCase, limit: 'CUT_OFF', value: supply.lostLoadMw, bound: rules.maxLostLoadMw ?? 0 });
}

function voltageOf(
  solver: ScenarioSolver,
  flow: Converged,
  bus: number,
): Pick<LimitCheck, 'limit' | 'value' | 'bound' | 'violated'> {
  const [value, least, most] = [flow.vmPu[bus], solver.bounds.vminPu[bus], solver.bounds.vmaxPu[bus]];
  const violated = solver.depressionPu(flow, bus) + solver.excessPu(flow, bus) > 0;
  return value - least <= most - value
    ? { limit: 'MIN_VOLTAGE', value, bound: least, violated }
    : { limit: 'MAX_VOLTAGE', value, bound: most, violated };
}
