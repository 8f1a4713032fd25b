import { emptyPlan } from '../grid/plan.js';
import { scenarioIdsOf } from '../runs/lookup.js';
import type { Context } from '../service/context.js';
import type { Run } from '../store/generated/index.js';
import { loadNetwork } from '../store/networks/networks.js';
import { loadScenarios } from '../store/networks/scenarios.js';
import { settingsOf } from '../store/runs/run-settings.js';
import { loadRoundInput } from '../store/series/rounds.js';
import { loadCheckpoint } from '../store/solutions/checkpoints.js';
import { decodePlan } from '../store/solutions/plan-code.js';
import { loadSamples } from '../store/solutions/samples.js';
import { obstacleToReplay } from './resumption.js';
import type { SearchInput } from './search-thread/messages.js';

/** Reads all that a thread needs to begin a run, or to resume it. */
export async function loadSearchInput(context: Context, run: Run): Promise<SearchInput> {
  const { database, config } = context;
  const network = await loadNetwork(database, run.networkId);
  const variables = emptyPlan(network, run.years).length;
  const replayable = obstacleToReplay(run) === null;
  const checkpoint = replayable ? await loadCheckpoint(database.writePool, run.id) : undefined;
  const replayedAfter = replayable ? (checkpoint?.evaluations ?? 0) : run.evaluations;
  return {
    runId: run.id,
    network,
    scenarios: await loadScenarios(database, await scenarioIdsOf(context, run.id)),
    settings: settingsOf(run),
    startFrom: run.startPlan === null ? undefined : decodePlan(run.startPlan, variables),
    simulators: config.simulators,
    samples: await loadSamples(database.writePool, run, replayedAfter),
    replayable,
    checkpoint,
    workPerCheckpoint: config.checkpointWork ?? undefined,
    bytesLeft: (config.maxRunStorageMegabytes ?? Infinity) * 2 ** 20 - run.storageBytes,
    round: run.studyId === null ? null : await loadRoundInput(database, run.id),
  };
}
