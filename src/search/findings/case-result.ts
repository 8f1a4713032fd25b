import { isFeasible, type Violations } from '../../grid/objective.js';
import type { Converged, Simulation } from '../../simulation/simulator.js';
import { brokenLimits, checkOf, worstOf } from '../cases/checks.js';
import type { ScenarioSolver } from '../cases/scenario-solver.js';
import type { CaseResult } from '../findings.js';
import { generationMw } from '../flows.js';

/** The summary of the case that `solver` has just measured. */
export function caseResultOf(solver: ScenarioSolver, flow: Simulation, violations: Violations): CaseResult {
  const { scenario, outage, kind, contingency, waived } = solver.current;
  const result: CaseResult = {
    ...{ scenario, outage, kind, contingency, ...violations, waived, lostLoadMw: 0 },
    ...{ maxLoading: null, minVmPu: null, maxVmPu: null, worst: null, referenceExcess: null },
  };
  let worst = isFeasible(violations) ? undefined : worstOf(brokenLimits(solver, flow))?.limit;
  if (flow.converged) {
    const mostLoaded = mostLoadedOf(solver);
    if (mostLoaded !== undefined) result.maxLoading = solver.loading(mostLoaded);
    const { lowest, highest } = voltageRange(flow.vmPu, solver.limits.monitoredBuses);
    if (highest > 0) [result.minVmPu, result.maxVmPu] = [lowest, highest];
    result.lostLoadMw = solver.supply.lostLoadMw;
    result.referenceExcess = referenceExcessOf(solver, flow);
    worst ??= mostLoaded;
  }
  if (worst !== undefined) result.worst = checkOf(solver, flow, worst);
  return result;
}

/** Among the corridors that are monitored and rated. */
function mostLoadedOf({ limits, circuits, flowMva, nameplatesMva }: ScenarioSolver): number | undefined {
  const { monitoredCorridors } = limits;
  let found = -1;
  let highest = -1;
  for (let k = 0; k < circuits.length; k++) {
    const capacityMva = circuits[k] * nameplatesMva[k];
    const loading = flowMva[k] / capacityMva;
    if (!(loading > highest) || circuits[k] === 0 || !monitoredCorridors[k] || capacityMva === Infinity) continue;
    found = k;
    highest = loading;
  }
  return found < 0 ? undefined : found;
}

function voltageRange(vmPu: Converged['vmPu'], monitored: Uint8Array): { lowest: number; highest: number } {
  let lowest = Infinity;
  let highest = 0;
  for (let bus = 0; bus < monitored.length; bus++) {
    const pu = vmPu[bus];
    if (pu < lowest && pu !== 0 && monitored[bus]) lowest = pu;
    if (pu > highest && monitored[bus]) highest = pu;
  }
  return { lowest, highest };
}

/** The slack bus that is furthest beyond the limits of its units. */
function referenceExcessOf(solver: ScenarioSolver, flow: Converged): CaseResult['referenceExcess'] {
  const { inService, network } = solver;
  let found: CaseResult['referenceExcess'] = null;
  for (const { bus, slack } of inService.references) {
    const units = slack ? network.generators.filter((unit, k) => unit.bus === bus && inService.runs(k)) : [];
    if (units.length === 0 || flow.vmPu[bus] === 0) continue;
    const least = units.reduce((sum, { pminMw, pgMw }) => sum + Math.min(pminMw ?? -Infinity, pgMw), 0);
    const most = units.reduce((sum, { pmaxMw }) => sum + (pmaxMw ?? Infinity), 0);
    const pgMw = generationMw(solver, flow, bus);
    const limitMw = Math.min(Math.max(pgMw, least), most);
    if (Math.abs(pgMw - limitMw) > Math.abs(found ? found.pgMw - found.limitMw : 0.01)) found = { bus, pgMw, limitMw };
  }
  return found;
}
