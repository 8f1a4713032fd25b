import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readNetwork } from '../formats/read.js';
import { startRun } from '../runs/start.js';
import type { Context } from '../service/context.js';
import type { Run } from '../store/generated/index.js';
import { saveOrReuseNetwork } from '../store/networks/reuse.js';
import { readPaths, scenarioPosition } from './input.js';
import { readSettingsFile, type SettingsFile } from './problem/settings-file.js';

const EXAMPLES = new URL('../../examples/', import.meta.url);

/** An entry of examples/start.json: a folder to import, and a run to start on it. Only append to that list. */
interface Example {
  network: string;
  /** Without scenarios, the folder's settings.json has them and the settings. */
  run?: { name: string; scenarios?: string[] };
}

/**
 * Gives a newcomer something to look at: all the examples in an empty embedded database, and the newer ones in one that
 * holds some. It leaves any other database alone.
 */
export async function startExamples(context: Context): Promise<Run[]> {
  const { disk, prisma } = context.database;
  if (disk === null) return [];
  const examples: Example[] = JSON.parse(await readFile(new URL('start.json', EXAMPLES), 'utf8'));
  const names = examples.map(({ network }) => network);
  const held = await prisma.network.findMany({ where: { name: { in: names } }, distinct: 'name' });
  if (held.length === 0 && (await prisma.network.count()) > 0) return [];
  const newest = Math.max(-1, ...held.map(({ name }) => names.indexOf(name)));
  const runs: Run[] = [];
  for (const example of examples.slice(newest + 1)) runs.push(...(await startExample(context, example)));
  return runs;
}

async function startExample(context: Context, { network: name, run }: Example): Promise<Run[]> {
  const folder = fileURLToPath(new URL(name, EXAMPLES));
  const imported = await readNetwork(await readPaths([folder]));
  const saved = await saveOrReuseNetwork(context.database, { name, ...imported });
  // It is still there, under another name.
  if (!run || saved.reusedName !== null) return [];
  const file: SettingsFile = run.scenarios ? run : await readSettingsFile(join(folder, 'settings.json'));
  const scenarioIds = file.scenarios!.map((one) => saved.scenarioIds[scenarioPosition(imported.scenarios, one)]);
  return [await startRun(context, { scenarioIds, name: run.name, settings: file.settings })];
}
