import { compareViolations } from '../grid/objective.js';
import { type Plan, planCost, unitCosts } from '../grid/plan.js';
import type { Converged } from '../simulation/simulator.js';
import { addViolations, casesOf, type Condition, noViolations, openConditions } from './condition.js';
import type { Assessment, BusViolation, CaseResult, Justification, Overload } from './findings.js';
import type { Case, Problem } from './problem.js';

export { solveCase } from './flows.js';

/** Solves a plan cold in every case, and says where it falls short. */
export async function assessPlan(problem: Problem, plan: Plan): Promise<Assessment> {
  return assess(problem, await openConditions(problem), plan);
}

/** For each corridor and bus that the plan adds to: what happens with one addition fewer there. */
export async function justifyPlan(problem: Problem, plan: Plan): Promise<Justification[]> {
  const conditions = await openConditions(problem);
  const whole = await assess(problem, conditions, plan);
  const justifications: Justification[] = [];
  for (const [variable, added] of plan.entries()) {
    if (added === 0) continue;
    const without = await assess(problem, conditions, plan.with(variable, added - 1));
    justifications.push({ variable, added, needed: compareViolations(without, whole) > 0, without });
  }
  return justifications;
}

async function assess(problem: Problem, conditions: Condition[], plan: Plan): Promise<Assessment> {
  const total = noViolations();
  const cases: CaseResult[] = [];
  const overloads: Overload[] = [];
  const busViolations: BusViolation[] = [];
  for (const current of casesOf(problem)) {
    const condition = conditions[current.scenario];
    if (!condition.applies(plan, current.outage)) continue;
    const flow = await condition.simulator.simulate(plan, current.outage);
    const violations = condition.measure(plan, current.outage, flow);
    addViolations(total, violations);
    cases.push({ ...current, ...violations, maxLoading: flow.converged ? maxLoading(condition) : null });
    if (!flow.converged) continue;
    noteOverloads(overloads, condition, current);
    noteBusViolations(busViolations, condition, flow, current);
  }
  const worse = (a: CaseResult, b: CaseResult): boolean =>
    (compareViolations(a, b) || (a.maxLoading ?? 0) - (b.maxLoading ?? 0)) > 0;
  return {
    ...total,
    cost: planCost(unitCosts(problem.network), plan),
    cases,
    binding: cases.reduce((worst, other) => (worse(other, worst) ? other : worst)),
    overloads: Object.values(overloads).sort((a, b) => b.overloadMva - a.overloadMva),
    busViolations: Object.values(busViolations).sort((a, b) => compareBuses(b, a)),
  };
}

function maxLoading(condition: Condition): number | null {
  let highest: number | null = null;
  for (const [corridor, circuits] of condition.circuits.entries()) {
    const rated = circuits > 0 && Number.isFinite(condition.ratingMva(corridor));
    if (rated) highest = Math.max(highest ?? 0, condition.loading(corridor));
  }
  return highest;
}

/** `worst` is a sparse array by corridor. */
function noteOverloads(worst: Overload[], condition: Condition, current: Case): void {
  for (const corridor of condition.circuits.keys()) {
    const overloadMva = condition.overloadMva(corridor);
    if (overloadMva <= (worst[corridor]?.overloadMva ?? 0)) continue;
    worst[corridor] = { ...current, corridor, overloadMva, loading: condition.loading(corridor) };
  }
}

/** `worst` is a sparse array by bus. */
function noteBusViolations(worst: BusViolation[], condition: Condition, flow: Converged, current: Case): void {
  for (const bus of condition.network.buses.keys()) {
    const unservedMw = condition.unservedMw(flow, bus);
    const voltageDepressionPu = condition.depressionPu(flow, bus);
    const voltageExcessPu = condition.excessPu(flow, bus);
    if (unservedMw + voltageDepressionPu + voltageExcessPu === 0) continue;
    const found = { ...current, bus, vmPu: flow.vmPu[bus], voltageDepressionPu, voltageExcessPu, unservedMw };
    if (!worst[bus] || compareBuses(found, worst[bus]) > 0) worst[bus] = found;
  }
}

function compareBuses(a: BusViolation, b: BusViolation): number {
  const beyond = (bus: BusViolation): number => bus.voltageDepressionPu + bus.voltageExcessPu;
  return a.unservedMw - b.unservedMw || beyond(a) - beyond(b);
}
