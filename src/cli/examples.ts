import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { readNetwork } from '../formats/read.js';
import type { SettingsInput } from '../grid/settings.js';
import { startRun } from '../runs/start.js';
import type { Context } from '../service/context.js';
import type { Run } from '../store/generated/index.js';
import { saveNetwork } from '../store/networks/networks.js';
import { readPaths } from './input.js';

const EXAMPLES = new URL('../../examples/', import.meta.url);

/** examples/start.json: the folders to import, and the run to start. */
interface Manifest {
  networks: string[];
  run: { name: string; network: string; scenario: string; settings?: SettingsInput };
}

/** Gives a newcomer something to look at. It leaves alone any database but an empty embedded one. */
export async function startExamples(context: Context): Promise<Run | null> {
  const { database } = context;
  if (database.dataDir === null || (await database.prisma.network.count()) > 0) return null;
  const { networks, run }: Manifest = JSON.parse(readFileSync(new URL('start.json', EXAMPLES), 'utf8'));
  let scenarioIds: number[] = [];
  for (const name of networks) {
    const imported = await readNetwork(await readPaths([fileURLToPath(new URL(name, EXAMPLES))]));
    const saved = await saveNetwork(database, { name, ...imported });
    if (name === run.network)
      scenarioIds = saved.scenarioIds.filter((_, k) => imported.scenarios[k].name === run.scenario);
  }
  return startRun(context, { scenarioIds, name: run.name, settings: run.settings });
}
