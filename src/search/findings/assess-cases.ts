import { isFeasible } from '../../grid/objective.js';
import type { Plan } from '../../grid/plan.js';
import type { Converged } from '../../simulation/simulator.js';
import type { OutageCase } from '../cases/cases.js';
import type { ScenarioSolver } from '../cases/scenario-solver.js';
import type { BusViolation, CaseResult, Overload } from '../findings.js';
import type { Case } from '../problem.js';
import type { Job } from '../threads/job.js';
import { caseResultOf } from './case-result.js';
import { Margins } from './margins.js';

/** What some cases of a plan add to its assessment. The violations are of those that are not waived. */
export interface AssessedCases {
  cases: CaseResult[];
  overloads: Overload[];
  busViolations: BusViolation[];
  /** For `Margins.take`. */
  margins: Float64Array;
}

/** Solves cases of a plan cold, and says how each stands. */
export const assessCases: Job<Plan, OutageCase[], AssessedCases> = (site, plan) => {
  const margins = new Margins(site);
  return async (cases) => {
    const found: Omit<AssessedCases, 'margins'> = { cases: [], overloads: [], busViolations: [] };
    for (const current of cases) {
      const solver = site.solvers[current.scenario];
      if (!solver.applies(plan, current)) continue;
      await site.check();
      const flow = await solver.simulate(plan, current);
      const violations = solver.measure(flow);
      found.cases.push(caseResultOf(solver, flow, violations));
      if (current.waived || !flow.converged) continue;
      margins.see(solver, flow);
      if (isFeasible(violations)) continue;
      const { scenario, outage, kind, contingency } = current;
      found.overloads.push(...overloadsOf(solver, { scenario, outage, kind, contingency }));
      found.busViolations.push(...busViolationsOf(solver, flow, { scenario, outage, kind, contingency }));
    }
    return {
      cases: found.cases,
      overloads: worstOverloads(found.overloads),
      busViolations: worstBusViolations(found.busViolations),
      margins: margins.news(),
    };
  };
};

/** Each corridor once, in the first of its worst cases. The worst comes first. */
export function worstOverloads(all: Overload[]): Overload[] {
  return worstOfEach(
    all,
    ({ corridor }) => corridor,
    (a, b) => a.overloadMva - b.overloadMva,
  );
}

/** The same for buses. */
export function worstBusViolations(all: BusViolation[]): BusViolation[] {
  const beyond = (bus: BusViolation): number => bus.voltageDepressionPu + bus.voltageExcessPu;
  return worstOfEach(
    all,
    ({ bus }) => bus,
    (a, b) => a.unservedMw - b.unservedMw || beyond(a) - beyond(b),
  );
}

function worstOfEach<One>(all: One[], elementOf: (one: One) => number, compare: (a: One, b: One) => number): One[] {
  const worst = new Map<number, One>();
  for (const one of all) {
    const rival = worst.get(elementOf(one));
    if (!rival || compare(one, rival) > 0) worst.set(elementOf(one), one);
  }
  return [...worst.values()].sort((a, b) => compare(b, a) || elementOf(a) - elementOf(b));
}

function overloadsOf(solver: ScenarioSolver, current: Required<Case>): Overload[] {
  return [...solver.tightCorridors.all].flatMap((corridor) => {
    const overloadMva = solver.overloadMva(corridor);
    return overloadMva === 0 ? [] : { ...current, corridor, overloadMva, loading: solver.loading(corridor) };
  });
}

function busViolationsOf(solver: ScenarioSolver, flow: Converged, current: Required<Case>): BusViolation[] {
  return [...solver.tightBuses.all].flatMap((bus) => {
    const unservedMw = solver.supply.unservedMw(flow, bus);
    const voltageDepressionPu = solver.depressionPu(flow, bus);
    const voltageExcessPu = solver.excessPu(flow, bus);
    if (unservedMw + voltageDepressionPu + voltageExcessPu === 0) return [];
    return { ...current, bus, vmPu: flow.vmPu[bus], voltageDepressionPu, voltageExcessPu, unservedMw };
  });
}
