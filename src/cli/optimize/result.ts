import type { Network } from '../../grid/network.js';
import { type Addition, additionsOf, type Plan } from '../../grid/plan.js';
import { withDispatch } from '../../grid/scenario.js';
import type { Settings } from '../../grid/settings.js';
import type { Context } from '../../runs/context.js';
import { loadSimulator } from '../../runs/simulators.js';
import { assessPlan } from '../../search/assess.js';
import type { Case, Problem } from '../../search/problem.js';
import { INTACT } from '../../simulation/simulator.js';
import { loadDispatch } from '../../store/dispatch.js';
import type { Run, Solution } from '../../store/generated/index.js';
import type { NewWarning } from '../../store/networks.js';
import { decodePlan } from '../../store/plan-code.js';

type PricedAddition = Addition & { cost: number };

/** A case, in the user's own names. */
export interface NamedCase {
  scenario: string;
  outage: string | null;
}

/** Where a plan falls short, each element in its worst case. */
export interface Violations {
  failedCases: NamedCase[];
  overloads: (NamedCase & { corridor: string; overloadMva: number; loading: number })[];
  buses: (NamedCase & { bus: string; vmPu: number; unservedMw: number })[];
}

export interface Best extends Pick<
  Solution,
  'sequence' | 'converged' | 'feasible' | 'cost' | 'unservedMw' | 'overloadMva'
> {
  id: string;
  voltageViolationPu: number | null;
  circuits: PricedAddition[];
  shunts: PricedAddition[];
}

/** What `optimize` prints. Its names are those of the GraphQL `Run`. */
export interface Result extends Pick<
  Run,
  'status' | 'stopReason' | 'evaluations' | 'treeNodes' | 'elapsedSeconds' | 'dcLowerBound'
> {
  id: string;
  networkId: string;
  scenarios: string[];
  settings: Settings;
  best: Best | null;
  /** Null unless the run completed with a best plan that is not feasible. */
  violations: Violations | null;
  dispatch: { scenario: string; generator: string; pgMw: number }[];
  warnings: readonly NewWarning[];
}

export async function resultOf(
  { database, config }: Context,
  run: Run,
  problem: Omit<Problem, 'simulator'>,
  warnings: readonly NewWarning[],
): Promise<Result> {
  const { network, scenarios, settings } = problem;
  const { status, stopReason, evaluations, treeNodes, elapsedSeconds, dcLowerBound } = run;
  const best = await database.prisma.solution.findFirst({ where: { runId: run.id, sequence: run.bestSequence ?? 0 } });
  const plan = decodePlan(best?.plan ?? '', network.corridors.length + network.buses.length);
  const dispatch = await loadDispatch(database, run.id);

  let violations = null;
  // A run may have been cancelled because its simulator hangs, so do not call it again.
  if (best && !best.feasible && status === 'COMPLETED') {
    const simulator = await loadSimulator(settings.simulator, config.simulators);
    const operated = scenarios.map((one, k) => (dispatch ? withDispatch(network, one, dispatch[k]) : one));
    violations = await violationsOf({ network, scenarios: operated, settings, simulator }, plan);
  }
  return {
    id: String(run.id),
    networkId: String(run.networkId),
    ...{ status, stopReason, evaluations, treeNodes, elapsedSeconds, dcLowerBound },
    best: best && bestOf(network, best, plan, run.bestVoltageViolationPu),
    violations,
    dispatch: (dispatch ?? []).flatMap((outputs, k) =>
      outputs.map((pgMw, unit) => ({ scenario: scenarios[k].name, generator: network.generators[unit].key, pgMw })),
    ),
    scenarios: scenarios.map(({ name }) => name),
    settings,
    warnings,
  };
}

function bestOf(network: Network, solution: Solution, plan: Plan, voltageViolationPu: number | null): Best {
  const { runId, sequence, converged, feasible, cost, unservedMw, overloadMva } = solution;
  const { circuits, shunts } = additionsOf(network, plan);
  const priced = (additions: Addition[], costs: [string, number][]): PricedAddition[] => {
    const costByKey = new Map(costs);
    return additions.map(({ key, added }) => ({ key, added, cost: added * costByKey.get(key)! }));
  };
  return {
    id: `${runId}-${sequence}`,
    ...{ sequence, converged, feasible, cost, unservedMw, overloadMva, voltageViolationPu },
    circuits: priced(
      circuits,
      network.corridors.map((corridor) => [corridor.key, corridor.cost]),
    ),
    shunts: priced(
      shunts,
      network.buses.map((bus) => [bus.key, bus.shuntCost]),
    ),
  };
}

async function violationsOf(problem: Problem, plan: Plan): Promise<Violations> {
  const { buses, corridors } = problem.network;
  const { cases, overloads, busViolations } = await assessPlan(problem, plan);
  const named = ({ scenario, outage }: Case): NamedCase => ({
    scenario: problem.scenarios[scenario].name,
    outage: outage === INTACT ? null : corridors[outage].key,
  });
  return {
    failedCases: cases.filter(({ converged }) => !converged).map(named),
    overloads: overloads.map((one) => ({
      corridor: corridors[one.corridor].key,
      overloadMva: one.overloadMva,
      loading: one.loading,
      ...named(one),
    })),
    buses: busViolations.map((one) => ({
      bus: buses[one.bus].key,
      vmPu: one.vmPu,
      unservedMw: one.unservedMw,
      ...named(one),
    })),
  };
}
