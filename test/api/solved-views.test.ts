import { expect, onTestFinished, test } from 'vitest';
import { solveForViews } from '../../src/tasks/solve-for-views.js';
import { TaskContext } from '../../src/tasks/task-context.js';
import { startUpkeep } from '../../src/tasks/upkeep.js';
import { apiFor, TRIANGLE } from '../support/api.js';
import { until } from '../support/processes.js';
import { simulatorThat } from '../support/runs.js';

const near = (value: number) => expect.closeTo(value, 4);

test('the views get the flows and violations of best and approved plans, old and new, within their limits', async () => {
  const api = await apiFor({ workers: 1, simulators: { broken: simulatorThat('throw new Error("No licence")') } });
  const { database } = api.context;
  const select = async (statement: string) => (await database.pool.query(statement)).rows;
  const { scenarioIds } = await api.importFiles(TRIANGLE);
  const settings = { simulator: 'dc', maxEvaluations: 30 };
  await api.finishRun({ scenarioIds, settings });
  await api.finishRun({ scenarioIds, settings });
  await select("UPDATE runs SET simulator = 'broken' WHERE id = 2");

  const upkeep = startUpkeep(api.context);
  onTestFinished(upkeep.stop);
  await api.finishRun({ scenarioIds, settings: { ...settings, security: 'N_MINUS_1', maxCost: 0 } });
  await api.mutate('solutionApprove', { id: '1-1', approvedBy: 'Board' });
  await until(
    async () => (await select('SELECT FROM reporting.plans WHERE solved_at IS NULL AND error IS NULL')).length === 0,
  );
  expect(await select('TABLE reporting.plans ORDER BY run_id, sequence')).toMatchObject([
    { run_id: 1, best: false, approved: true, approved_by: 'Board', complete: true },
    { run_id: 1, best: true, approved: false, complete: true },
    { run_id: 2, solved_at: null, error: 'The simulator "broken" failed: No licence' },
    { run_id: 3, complete: true },
  ]);

  // By the diagram of TRIANGLE. With AB or BC out, AC carries all 150 MW; with AC out, they do.
  const flows = 'SELECT corridor, circuits, flow_mva, loading FROM reporting.flows WHERE run_id = 1';
  expect(await select(`${flows} AND best ORDER BY corridor`)).toEqual([
    { corridor: 'AB', circuits: 1, flow_mva: near(30), loading: near(0.3) },
    { corridor: 'AC', circuits: 2, flow_mva: near(120), loading: near(1) },
    { corridor: 'BC', circuits: 1, flow_mva: near(30), loading: near(0.3) },
  ]);
  expect(await select('SELECT FROM reporting.voltages WHERE run_id = 1 AND best AND vm_pu = 1')).toHaveLength(3);
  expect(await select('TABLE reporting.violations ORDER BY run_id, corridor')).toMatchObject([
    { run_id: 1, approved: true, kind: 'INTACT', limit: 'RATING', corridor: 'AC', bus: null, overload_mva: near(40) },
    { run_id: 3, corridor: 'AB', contingency: 'AC', overload_mva: near(50) },
    { run_id: 3, corridor: 'AC', kind: 'CIRCUITS', loading: near(2.5) },
    { run_id: 3, corridor: 'BC', contingency: 'AC', overload_mva: near(50) },
  ]);

  await upkeep.stop();
  await select('DELETE FROM plan_flows; DELETE FROM plan_violations; UPDATE solved_plans SET solved_at = NULL');
  await solveForViews(
    new TaskContext(database, {}),
    { runId: 3, sequence: 1 },
    { flows: 1, voltages: 2, violationsOfOneLimit: 1 },
  );
  const rest = 'SELECT corridor FROM reporting.flows UNION ALL SELECT corridor FROM reporting.violations';
  expect(await select(rest)).toEqual([{ corridor: 'AC' }, { corridor: 'AC' }]);
  expect(await select('SELECT complete FROM reporting.plans WHERE run_id = 3')).toEqual([{ complete: false }]);
});

test("a scenario's demand and generation have its scales and overrides", async () => {
  const api = await apiFor();
  const { networkId } = await api.importFiles(TRIANGLE);
  const changes = {
    demandScale: 2,
    generationScale: 3,
    areas: [{ area: 'east', demandScale: 1.5 }],
    buses: [{ key: 'B', pdMw: 7 }],
  };
  await api.mutate('scenarioCreate', { networkId, name: 'peak', ...changes });
  const { rows } = await api.context.database.pool.query(`
    SELECT bus AS key, pd_mw AS mw FROM reporting.scenario_demand WHERE scenario = 'peak' UNION ALL
    SELECT generator, pg_mw FROM reporting.scenario_generation WHERE scenario = 'peak'`);
  expect(Object.fromEntries(rows.map(({ key, mw }) => [key, mw]))).toEqual({ A: 0, B: 7, C: 450, G: 450 });
});
