import type { ImportResult } from '../../runs/tasks/import-network.js';
import { runTask } from '../../runs/tasks/pool.js';
import type { MutationResolvers, ResolversParentTypes } from '../generated/resolvers.js';
import { idOf, noSuch, payload, requiredId } from '../inputs.js';
import type { Loaders } from '../loaders.js';
import type { Network } from '../models.js';

type NetworkPayload = ResolversParentTypes['NetworkPayload'];
type ScenarioPayload = ResolversParentTypes['ScenarioPayload'];

export async function requireNetwork(id: string, field: string, load: Loaders): Promise<Network> {
  const network = await load.network.find(idOf(id));
  if (!network) throw noSuch('network', id, field);
  return network;
}

export async function networkPayload(
  input: object,
  load: Loaders,
  work: () => Promise<ImportResult>,
): Promise<NetworkPayload> {
  const { networkId = null, warnings = [], ...rest } = await payload(input, work);
  return { ...rest, warnings, network: await load.network.find(networkId), created: networkId !== null };
}

export async function scenarioPayload(
  input: object,
  load: Loaders,
  work: () => Promise<number>,
): Promise<ScenarioPayload> {
  const { id = null, userErrors } = await payload(input, async () => ({ id: await work() }));
  return { scenario: await load.scenario.find(id), created: id !== null, userErrors };
}

// These tasks are given no signal: once asked for, an import goes on even if its caller leaves.
export const networkMutations: MutationResolvers = {
  networkImport: (_, { input }, { context, load }) =>
    networkPayload(input, load, () => runTask(context, 'importNetwork', input)),
  networkRevise: (_, { input }, { context, load }) =>
    networkPayload(input, load, async () => {
      const { networkId, name, ...changes } = input;
      const base = await requireNetwork(networkId, 'networkId', load);
      return runTask(context, 'importNetwork', { ...changes, name: name ?? base.name, baseId: base.id });
    }),
  scenarioCreate: (_, { input }, { context, load }) =>
    scenarioPayload(input, load, async () => {
      const { id: networkId } = await requireNetwork(input.networkId, 'networkId', load);
      const parentId = input.parentId == null ? null : requiredId('scenario', input.parentId, 'parentId');
      return runTask(context, 'createScenario', { ...input, networkId, parentId });
    }),
};
