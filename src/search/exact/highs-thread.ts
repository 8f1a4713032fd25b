// Solves one program with HiGHS. It reports as it goes, since the thread may be ended at any moment.
import type { CallbackData, Highs, ModelData } from 'highs';
import { parentPort, workerData } from 'node:worker_threads';
import type { StopReason } from '../../grid/solution.js';

export interface SolverInput {
  model: ModelData;
  /** Values of some columns, to start from. */
  hint?: { indices: number[]; values: number[] };
}

export interface SolverResult {
  stopReason: StopReason;
  /** Null where the program is infeasible. */
  bound: number | null;
  nodes: number;
  /** The value of each column in the best solution found. */
  values: Float64Array | null;
}

const report = (news: Partial<SolverResult>): void => parentPort!.postMessage(news);

// The package describes its ES module with CommonJS types, which puts the loader one level too deep.
const { default: load } = (await import('highs')) as unknown as { default: () => Promise<Highs> };
const highs = await load();
const { callbackType, modelStatus, solutionStatus } = highs.constants;
const task: SolverInput = workerData;
const isInteger = Array.from(task.model.integrality ?? []).some(Boolean);

highs.withModel(task.model, (model) => {
  model.options.set({ output_flag: false, mip_rel_gap: 0, mip_feasibility_tolerance: 1e-7 });
  if (task.hint) model.setSolution(task.hint);

  let [bound, nodes] = [-Infinity, 0];
  const reportProgress = ({ data }: { data: CallbackData }): undefined => {
    if (data.mip_dual_bound! <= bound && data.mip_node_count! <= nodes) return;
    // The bound is infinite just before HiGHS says that the program is infeasible.
    if (Number.isFinite(data.mip_dual_bound)) bound = Math.max(bound, data.mip_dual_bound!);
    nodes = Number(data.mip_node_count);
    report({ bound, nodes });
  };
  model.run({
    [callbackType.mipInterrupt]: reportProgress,
    [callbackType.mipImprovingSolution]: ({ data }) => void report({ values: data.mip_solution }),
  });

  const status = model.getModelStatus();
  const optimal = status === modelStatus.optimal;
  if (!optimal && status !== modelStatus.infeasible && status !== modelStatus.unboundedOrInfeasible)
    throw new Error(`HiGHS ended with status ${status}.`);
  report({
    stopReason: optimal ? 'OPTIMAL' : 'INFEASIBLE',
    bound: optimal ? (isInteger ? Number(model.info.get('mip_dual_bound')) : model.getObjectiveValue()) : null,
    nodes: Math.max(0, Number(model.info.get('mip_node_count'))),
    values: model.info.get('primal_solution_status') === solutionStatus.feasible ? model.getSolution().colValue : null,
  });
});
