import { Console } from 'node:console';
import { readNetwork } from '../../formats/read.js';
import { planOf } from '../../grid/plan.js';
import { resolveSettings } from '../../grid/settings.js';
import { cancelRun } from '../../runs/cancel.js';
import { executeRun } from '../../runs/execute.js';
import { checkDescription } from '../../runs/request.js';
import { checkSimulator } from '../../runs/simulators.js';
import { startRun } from '../../runs/start.js';
import { saveNetwork } from '../../store/networks.js';
import { configOf, withContext } from '../context.js';
import { nameOf, printWarnings, readPaths, ruleOf, scenarioPosition } from '../input.js';
import { interruption } from '../interruption.js';
import type { OptimizeFlags } from '../optimize.js';
import { settingsAmong } from '../settings-options.js';
import { showProgress } from './progress.js';
import { resultOf } from './result.js';
import { readStartPlan } from './start-plan.js';
import { describeResult } from './summary.js';

/** The shell's status for a command that Ctrl-C ended. */
const INTERRUPTED = 130;

export async function optimizePaths(paths: string[], flags: OptimizeFlags): Promise<void> {
  // Standard output holds the result alone, whatever a simulator module prints.
  globalThis.console = new Console(process.stderr);
  process.env.GRIDWRIGHT_LOG_LEVEL ||= 'silent';

  // All is checked before anything is stored.
  const imported = await readNetwork(await readPaths(paths), { candidates: ruleOf(flags) });
  const { network } = imported;
  const positions = [...new Set(flags.scenario ?? [undefined])].map((name) =>
    scenarioPosition(imported.scenarios, name),
  );
  const scenarios = positions.map((position) => imported.scenarios[position]);
  const settings = resolveSettings(network, settingsAmong(flags));
  checkSimulator(settings.simulator, (await configOf(flags)).simulators);
  const startFrom = flags.startFrom === undefined ? null : readStartPlan(flags.startFrom);
  if (startFrom) planOf(network, startFrom);
  const request = { name: flags.name, labels: flags.label, settings, startFrom };
  checkDescription(request);

  const result = await withContext(flags, async (context) => {
    const saved = await saveNetwork(context.database, { name: nameOf(paths), ...imported });
    printWarnings(imported.warnings);
    const scenarioIds = positions.map((position) => saved.scenarioIds[position]);
    const interrupted = interruption();
    const { id } = await startRun(context, { ...request, scenarioIds }, { enqueue: false });
    void interrupted.then(() => cancelRun(context, id)).catch(() => {});
    const [run] = await Promise.all([executeRun(context, id), showProgress(context, id, settings)]);
    if (run.status === 'FAILED') throw new Error(`Run ${id} failed. ${run.error}`);
    return resultOf(context, run, { network, scenarios, settings }, imported.warnings);
  });
  process.stdout.write(`${flags.json ? JSON.stringify(result, null, 2) : describeResult(result)}\n`);
  if (result.status === 'CANCELLED') process.exitCode = INTERRUPTED;
}
