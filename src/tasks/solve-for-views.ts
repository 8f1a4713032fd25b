import { LIMITS } from '../grid/limit-check.js';
import { isFeasible } from '../grid/objective.js';
import type { Network } from '../grid/network.js';
import { assessPlan, solveCase } from '../search/assess.js';
import { worstFirst } from '../search/case-order.js';
import type { Assessment } from '../search/findings.js';
import { INTACT } from '../simulation/simulator.js';
import { type PlanKey, type PlanViolation, storeFlows, storeViolations } from '../store/history/solved-plans.js';
import { scenarioIdsOfRun } from '../store/runs/run-scenarios.js';
import { planOfRun, withProblem } from './assessed-plan.js';
import type { TaskContext } from './task-context.js';

/** What one plan may store. Its scenarios share the flows and the voltages equally. */
export const VIEW_LIMITS = { flows: 20_000, voltages: 20_000, violationsOfOneLimit: 500 };

/** Solves a stored plan, and stores its intact flows and its violations for the SQL views. */
export async function solveForViews(context: TaskContext, key: PlanKey, limits = VIEW_LIMITS): Promise<void> {
  const { database } = context;
  const run = await database.prisma.run.findUniqueOrThrow({ where: { id: key.runId } });
  const solution = await database.prisma.solution.findUniqueOrThrow({ where: { runId_sequence: key } });
  const scenarioIds = await scenarioIdsOfRun(database.pool, run.id);
  const assessed = planOfRun(run, scenarioIds, solution.plan);

  let complete = true;
  const first = <Entry>(entries: Entry[], most: number): Entry[] => {
    complete &&= entries.length <= most;
    return entries.slice(0, most);
  };
  const highest = <Flow>(
    flows: Flow[],
    figure: (flow: Flow) => number | null,
    most: number,
  ): (Flow & { position: number })[] => {
    const counted = flows.flatMap((flow, position) => (figure(flow) === null ? [] : { ...flow, position }));
    counted.sort((a, b) => figure(b)! - figure(a)!);
    return first(counted, Math.floor(most / scenarioIds.length));
  };

  const all = await withProblem(context, assessed, async (problem, plan) => {
    const kept = [];
    for (const [scenario, scenarioId] of scenarioIds.entries()) {
      const { corridors, buses } = await solveCase(problem, plan, { scenario, outage: INTACT });
      kept.push({
        scenarioId,
        corridors: highest(corridors, ({ circuits, loading }) => (circuits > 0 ? (loading ?? -1) : null), limits.flows),
        buses: highest(buses, ({ energized, vmPu }) => (energized ? Math.abs(vmPu - 1) : null), limits.voltages),
      });
    }
    return kept;
  });
  for (const flows of all) await storeFlows(database, key, flows);

  // To solve every contingency is the slow part, and a feasible plan has nothing to show for it.
  const lists = solution.feasible
    ? []
    : violationsOf(await withProblem(context, assessed, assessPlan), await context.network(run.networkId), scenarioIds);
  const violations = lists.flatMap((list) => first(list, limits.violationsOfOneLimit));
  await storeViolations(database, key, violations, complete);
}

/** A list for each kind of limit, the worst first. */
function violationsOf(assessment: Assessment, network: Network, scenarioIds: number[]): PlanViolation[][] {
  type Where = Pick<PlanViolation, 'scenarioId' | 'kind' | 'contingency'>;
  const where = ({ scenario, kind, contingency }: Omit<Where, 'scenarioId'> & { scenario: number }): Where => ({
    scenarioId: scenarioIds[scenario],
    kind,
    contingency,
  });
  const failing = assessment.cases.filter((one) => !one.waived && !isFeasible(one)).sort(worstFirst);
  const ofCases = failing.flatMap(({ worst, unservedMw, converged }): PlanViolation[] =>
    worst?.element === null
      ? [{ ...where(worst), limit: worst.limit, element: null, excess: converged ? unservedMw : null }]
      : [],
  );
  const ofCorridors = assessment.overloads.map(({ corridor, overloadMva, loading, ...found }): PlanViolation => {
    return { ...where(found), limit: 'RATING', element: network.corridors[corridor].key, excess: overloadMva, loading };
  });
  const ofBuses = assessment.busViolations.map((found): PlanViolation => {
    const { bus, vmPu, unservedMw, voltageDepressionPu, voltageExcessPu } = found;
    const limit = unservedMw > 0 ? 'CUT_OFF' : voltageDepressionPu > 0 ? 'MIN_VOLTAGE' : 'MAX_VOLTAGE';
    const excess = unservedMw || voltageDepressionPu || voltageExcessPu;
    return { ...where(found), limit, element: network.buses[bus].key, excess, vmPu };
  });
  const all = [...ofCases, ...ofCorridors, ...ofBuses];
  return LIMITS.map((wanted) => all.filter(({ limit }) => limit === wanted));
}
