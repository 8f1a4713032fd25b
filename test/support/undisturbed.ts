import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { readPaths } from '../../src/cli/input.js';
import { readNetwork } from '../../src/formats/read.js';
import { resolveSettings, type SettingsInput } from '../../src/grid/settings.js';
import { optimize } from '../../src/search/optimize.js';
import { BUILT_IN_SIMULATORS } from '../../src/simulation/built-in.js';
import { saveNetwork } from '../../src/store/networks/networks.js';
import type { Database } from '../../src/store/postgres/database.js';
import { encodePlan } from '../../src/store/solutions/plan-code.js';
import { ROOT } from './processes.js';

const rts24 = await readNetwork(await readPaths([join(ROOT, 'examples/rts24')]));

/** rts24 under G1: a problem that takes long enough to interrupt. */
export const G1 = { network: rts24.network, scenarios: rts24.scenarios.filter(({ name }) => name === 'G1') };

export async function saveG1(database: Database): Promise<number[]> {
  return (await saveNetwork(database, { name: 'rts24', ...G1 })).scenarioIds;
}

type Row = { sequence: number; parent: number | null; restart: number; depth: number; cost: number; plan: string };

/** A run's solutions in brief. Two runs have equal histories only if they have the same solutions. */
export interface History {
  evaluations: number;
  improvements: number[];
  digest: string;
}

function historyOf(rows: (Row & { improvement: boolean; converged: boolean; overloadMva: number | null })[]): History {
  const hash = createHash('sha256');
  for (const { sequence, parent, restart, depth, cost, plan, converged, overloadMva } of rows) {
    hash.update(`${[sequence, parent, restart, depth, cost, converged && overloadMva, plan]}\n`);
  }
  const improvements = rows.filter((row) => row.improvement).map((row) => row.sequence);
  return { evaluations: rows.length, improvements, digest: hash.digest('hex') };
}

/** What the search finds by itself, with no database, thread or worker. */
export async function undisturbedHistory(
  input: SettingsInput,
  workPerCheckpoint?: number,
  problem = G1,
): Promise<History> {
  const settings = resolveSettings(problem.network, input);
  const rows: Parameters<typeof historyOf>[0] = [];
  await optimize(
    { ...problem, settings, simulator: BUILT_IN_SIMULATORS.get(settings.simulator)! },
    { workPerCheckpoint, onSolution: (solution) => void rows.push({ ...solution, plan: encodePlan(solution.plan) }) },
  );
  return historyOf(rows);
}

export async function storedHistory({ writePool }: Database, runId: number): Promise<History> {
  const sql = 'SELECT *, overload_mva AS "overloadMva" FROM solutions WHERE run_id = $1 ORDER BY sequence';
  return historyOf((await writePool.query(sql, [runId])).rows);
}
