import { addViolations, compareViolations, isFeasible, noViolations } from '../grid/objective.js';
import { PlanRules } from '../grid/plan-rules.js';
import { type Plan, planCost, unitCosts } from '../grid/plan.js';
import { horizonOf } from '../grid/years.js';
import type { Converged } from '../simulation/simulator.js';
import { worstFirst } from './case-order.js';
import { prepareCases, type SolvableCases } from './cases/prepare.js';
import type { ScenarioSolver } from './cases/scenario-solver.js';
import { finalDispatches, operatingCostOf } from './dispatch/plan-dispatch.js';
import { type SweepOptions, type SweepTerms, termsOf } from './evaluation/sweep-terms.js';
import type { Assessment, BusViolation, CaseResult, Justification, Overload } from './findings.js';
import { caseResultOf } from './findings/case-result.js';
import { Margins } from './findings/margins.js';
import type { Case, Problem } from './problem.js';

export { solveCase } from './flows.js';

/** Solves a plan cold in every case, and says where it falls short. It rejects if `options.signal` aborts. */
export async function assessPlan(problem: Problem, plan: Plan, options: SweepOptions = {}): Promise<Assessment> {
  const terms = termsOf(options);
  return assess(problem, await prepareCases(problem, undefined, terms.watch), plan, undefined, terms);
}

/** For each of a plan's additions, year by year: what happens with one fewer, and without the projects that require it. */
export async function justifyPlan(problem: Problem, plan: Plan): Promise<Justification[]> {
  const open = await prepareCases(problem);
  const whole = await assess(problem, open, plan);
  const rules = new PlanRules(problem.network, horizonOf(problem));
  const justifications: Justification[] = [];
  for (const [variable, added] of plan.entries()) {
    if (added === 0) continue;
    const without = await assess(problem, open, rules.without(plan, variable));
    const failing = ({ cases }: Assessment): number => cases.filter((one) => !one.waived && !isFeasible(one)).length;
    // Where both fail to converge, their sums say nothing.
    const worse = whole.converged ? compareViolations(without, whole) : failing(without) - failing(whole);
    justifications.push({ variable, added, needed: worse > 0, without });
  }
  return justifications;
}

export async function assess(
  problem: Problem,
  { solvers, cases: all }: SolvableCases,
  plan: Plan,
  margins = new Margins(problem.network),
  { watch }: SweepTerms = {},
): Promise<Assessment> {
  const { network } = problem;
  const total = noViolations();
  const cases: CaseResult[] = [];
  const overloads: Overload[] = [];
  const busViolations: BusViolation[] = [];
  for (const [solved, current] of all.entries()) {
    await watch?.({ solved, total: all.length });
    const solver = solvers[current.scenario];
    if (!solver.applies(plan, current)) continue;
    const flow = await solver.simulate(plan, current);
    const violations = solver.measure(flow);
    cases.push(caseResultOf(solver, flow, violations));
    if (current.waived) continue;
    addViolations(total, violations);
    if (!flow.converged) continue;
    margins.see(solver, flow);
    if (isFeasible(violations)) continue;
    const { scenario, outage, kind, contingency } = current;
    noteOverloads(overloads, solver, { scenario, outage, kind, contingency });
    noteBusViolations(busViolations, solver, flow, { scenario, outage, kind, contingency });
  }
  await watch?.({ solved: all.length, total: all.length });
  return {
    ...total,
    cost: planCost(unitCosts(network, horizonOf(problem)), plan),
    operatingCost: operatingCostOf(solvers, await finalDispatches(solvers, plan)),
    cases,
    binding: cases.reduce((worst, other) => (!other.waived && worstFirst(other, worst) < 0 ? other : worst)),
    overloads: Object.values(overloads).sort((a, b) => b.overloadMva - a.overloadMva),
    busViolations: Object.values(busViolations).sort((a, b) => compareBuses(b, a)),
    margins: margins.tightest(),
  };
}

/** `worst` is a sparse array by corridor. */
function noteOverloads(worst: Overload[], solver: ScenarioSolver, current: Required<Case>): void {
  for (let corridor = 0; corridor < solver.circuits.length; corridor++) {
    const overloadMva = solver.overloadMva(corridor);
    if (overloadMva === 0 || overloadMva <= (worst[corridor]?.overloadMva ?? 0)) continue;
    worst[corridor] = { ...current, corridor, overloadMva, loading: solver.loading(corridor) };
  }
}

/** `worst` is a sparse array by bus. */
function noteBusViolations(
  worst: BusViolation[],
  solver: ScenarioSolver,
  flow: Converged,
  current: Required<Case>,
): void {
  for (let bus = 0; bus < solver.network.buses.length; bus++) {
    const unservedMw = solver.supply.unservedMw(flow, bus);
    const voltageDepressionPu = solver.depressionPu(flow, bus);
    const voltageExcessPu = solver.excessPu(flow, bus);
    if (unservedMw + voltageDepressionPu + voltageExcessPu === 0) continue;
    const found = { ...current, bus, vmPu: flow.vmPu[bus], voltageDepressionPu, voltageExcessPu, unservedMw };
    if (!worst[bus] || compareBuses(found, worst[bus]) > 0) worst[bus] = found;
  }
}

function compareBuses(a: BusViolation, b: BusViolation): number {
  const beyond = (bus: BusViolation): number => bus.voltageDepressionPu + bus.voltageExcessPu;
  return a.unservedMw - b.unservedMw || beyond(a) - beyond(b);
}
