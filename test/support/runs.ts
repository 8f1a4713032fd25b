import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { makeBus, makeCorridor, makeGenerator } from '../../src/grid/network.js';
import { makeScenario } from '../../src/grid/scenario.js';
import { followRun } from '../../src/runs/follow.js';
import type { Config } from '../../src/service/config.js';
import type { Context } from '../../src/service/context.js';
import { saveNetwork } from '../../src/store/networks/networks.js';
import { startWorker } from '../../src/worker/worker.js';
import { openTestContext } from './database.js';
import { Gridwright } from './processes.js';

/**
 * G --a-- 150 MW --b-- 70 MW. Each circuit carries 100 MW, and there is one in each corridor.
 * So `a` needs two more, at 10 each, and `b` needs none.
 */
export const CHAIN = {
  buses: [makeBus({ key: '1', reference: true }), makeBus({ key: '2', pdMw: 150 }), makeBus({ key: '3', pdMw: 70 })],
  generators: [makeGenerator({ key: 'G', bus: 0, pgMw: 220, pminMw: 0, pmaxMw: 300 })],
  corridors: [
    makeCorridor({ key: 'a', fromBus: 0, toBus: 1, xPu: 0.1, ratingMva: 100, maxAdd: 3, cost: 10 }),
    makeCorridor({ key: 'b', fromBus: 1, toBus: 2, xPu: 0.1, ratingMva: 100, maxAdd: 3, cost: 7 }),
  ],
};

export async function saveChain({ database }: Context, network = CHAIN) {
  const scenarios = [makeScenario({ name: 'base' }), makeScenario({ name: 'low', demandScale: 0.5 })];
  return (await saveNetwork(database, { name: 'chain', network, scenarios })).scenarioIds;
}

/** A context that is closed when the test ends. */
export async function contextFor(config: Partial<Config> = {}) {
  const context = await openTestContext(config);
  onTestFinished(() => context.close());
  return context;
}

/** A worker in this process, which is stopped when the test ends if not before. */
export function workerFor(context: Context) {
  const worker = startWorker(context);
  let stopping: Promise<void> | undefined;
  const stop = () => (stopping ??= worker.stop());
  onTestFinished(stop);
  return { stop };
}

/** A real process, which is stopped when the test ends. */
export function processFor(...args: ConstructorParameters<typeof Gridwright>) {
  const command = new Gridwright(...args);
  onTestFinished(async () => {
    command.child.kill('SIGCONT');
    await command.kill('SIGTERM');
  });
  return command;
}

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'gridwright-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** The path of a module that wraps the DC simulator, and runs `code` before each solve. `calls` counts from 1. */
export function simulatorThat(code: string) {
  const path = join(temporaryFolder(), 'simulator.mjs');
  writeFileSync(
    path,
    `import { BUILT_IN_SIMULATORS } from '${new URL('../../dist/simulation/built-in.js', import.meta.url)}';
     export default async (network, options) => {
       const dc = await BUILT_IN_SIMULATORS.get('dc')(network, options);
       let calls = 0;
       async function simulate(plan, outage) {
         calls++;
         ${code};
         return dc.simulate(plan, outage);
       }
       return { modelsVoltage: false, simulate, sensitivities: () => dc.sensitivities() };
     };`,
  );
  return path;
}

/** The run, once it has ended or stored this many solutions. */
export async function reached(context: Context, runId: number, evaluations = Infinity) {
  let last;
  for await (last of await followRun(context, runId)) if (last.evaluations >= evaluations) break;
  return last!.run;
}
