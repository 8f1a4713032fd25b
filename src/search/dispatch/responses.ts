// How the limits of the case that has just been measured stand, and how they answer to the injections at the buses.
import type { Converged, Response, Sensitivities } from '../../simulation/simulator.js';
import { balanceLimit, busOfLimit, isRating } from '../cases/limit-numbers.js';
import type { OutageCase } from '../cases/cases.js';
import type { ScenarioSolver } from '../cases/scenario-solver.js';
import { generationMw } from '../flows.js';

/** A pu of voltage weighs as much as this many MVA. */
export const MVA_PER_PU = 500;

/** A limit of one case, from one side. */
export interface Limit {
  which: OutageCase;
  limit: number;
  /**
   * 1 or -1: the direction of a flow, the upper or lower limit of a voltage, too little or too much generation in a
   * contingency. The balance of the intact network has one limit for each reference, and its bus here.
   */
  side: number;
}

export function isIntactBalance({ network }: ScenarioSolver, { which, limit }: Limit): boolean {
  return limit === balanceLimit(network) && which.kind === 'INTACT';
}

/** By how many MW or MVA a limit is broken, which is negative if it holds. NaN where this solve says nothing of it. */
export function excessOf(solver: ScenarioSolver, flow: Converged, one: Limit): number {
  const { network, bounds, circuits } = solver;
  const { limit, side } = one;
  if (isIntactBalance(solver, one))
    return solver.inService.feeder[side] === side ? imbalanceMw(solver, flow, side) : NaN;
  if (limit === balanceLimit(network))
    return side * solver.supply.uncoveredMw > 0 ? side * solver.supply.uncoveredMw : NaN;
  if (isRating(network, limit)) {
    const excess = solver.flowMva[limit] - circuits[limit] * bounds.ratingMva[limit];
    return sideOfFlow(flow, limit) === side && solver.flowMva[limit] > 0 && Number.isFinite(excess) ? excess : NaN;
  }
  const bus = busOfLimit(network, limit);
  const beyond = side * (flow.vmPu[bus] - (side > 0 ? bounds.vmaxPu : bounds.vminPu)[bus]);
  return flow.vmPu[bus] !== 0 && Number.isFinite(beyond) ? MVA_PER_PU * beyond : NaN;
}

export function sideOfFlow(flow: Converged, corridor: number): number {
  return flow.pFromMw[corridor] < 0 ? -1 : 1;
}

/** What the island of a reference bus takes beyond the schedule. */
export function imbalanceMw(solver: ScenarioSolver, flow: Converged, reference: number): number {
  const { network, inService } = solver;
  const { island } = inService;
  let mw = generationMw(solver, flow, reference);
  network.generators.forEach(({ bus, pgMw }, k) => {
    if ((!flow.pgMw && bus !== reference) || island[bus] !== island[reference] || !inService.runs(k)) return;
    const outputMw = flow.pgMw?.[k] ?? pgMw;
    mw += bus === reference ? -pgMw : outputMw - pgMw;
  });
  return mw;
}

/** The excess moves by `scale` times the response, for power that is balanced at the reference. */
export function responseOf(solver: ScenarioSolver, linear: Sensitivities, one: Limit): Response & { scale: number } {
  const { network, inService } = solver;
  const { limit, side } = one;
  const byIsland = (within: (own: number) => boolean, scale: number): Response & { scale: number } => ({
    perMw: Float64Array.from(inService.island, (own) => (own >= 0 && within(own) ? -1 : 0)),
    perMvar: new Float64Array(inService.island.length),
    scale,
  });
  if (isIntactBalance(solver, one)) {
    if (linear.ofReference) return { ...linear.ofReference(side), scale: 1 };
    return byIsland((own) => own === inService.island[side], 1);
  }
  if (limit === balanceLimit(network)) return byIsland(() => true, side);
  if (isRating(network, limit)) return { ...linear.ofFlow(limit), scale: 1 };
  if (!linear.ofVoltage) return byIsland(() => false, 0);
  return { ...linear.ofVoltage(busOfLimit(network, limit)), scale: side * MVA_PER_PU };
}

/** The island that a limit lies in. */
export function islandOf({ network, inService }: ScenarioSolver, { limit }: Limit): number {
  return inService.island[isRating(network, limit) ? network.corridors[limit].fromBus : busOfLimit(network, limit)];
}
