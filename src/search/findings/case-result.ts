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
    const { monitoredCorridors, monitoredBuses } = solver.limits;
    let mostLoaded: number | undefined;
    for (let k = 0; k < monitoredCorridors.length; k++) {
      if (!monitoredCorridors[k] || solver.circuits[k] === 0 || solver.nameplateMva(k) === Infinity) continue;
      const loading = solver.loading(k);
      if (loading > (result.maxLoading ?? -1)) [mostLoaded, result.maxLoading] = [k, loading];
    }
    let [lowest, highest] = [Infinity, 0];
    for (let bus = 0; bus < monitoredBuses.length; bus++) {
      const vmPu = flow.vmPu[bus];
      if (!monitoredBuses[bus] || vmPu === 0) continue;
      if (vmPu < lowest) lowest = vmPu;
      if (vmPu > highest) highest = vmPu;
    }
    if (highest > 0) [result.minVmPu, result.maxVmPu] = [lowest, highest];
    result.lostLoadMw = solver.supply.lostLoadMw;
    result.referenceExcess = referenceExcessOf(solver, flow);
    worst ??= mostLoaded;
  }
  if (worst !== undefined) result.worst = checkOf(solver, flow, worst);
  return result;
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
