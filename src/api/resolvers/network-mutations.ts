import { ImportError } from '../../formats/report.js';
import type { Fault } from '../../grid/fault.js';
import { importNetworkFromPortals, importScenarioFromPortals } from '../../imports/from-portals.js';
import { refreshNetwork, refreshScenario } from '../../imports/refresh.js';
import { deleteNetwork, updateNetwork } from '../../runs/networks.js';
import type { ImportResult } from '../../tasks/import-network.js';
import { runTask } from '../../tasks/pool/pool.js';
import type { MutationResolvers, ResolversParentTypes } from '../generated/resolvers.js';
import { requireRole } from '../guard/callers.js';
import { idOf, noSuch, optionalId, payload, requiredId } from '../inputs.js';
import type { Loaders } from '../loaders.js';
import type { Network } from '../models.js';

export async function requireNetwork(id: string, load: Loaders): Promise<Network> {
  const network = await load.network.find(idOf(id));
  if (!network) throw noSuch('network', id, 'networkId');
  return network;
}

type Report = Pick<ImportResult, 'warnings' | 'columns'>;

/** A payload with an import's warnings and columns, which a refused one has too. */
export async function reportedPayload<Result extends Partial<Report>>(
  input: object,
  work: () => Promise<Result>,
): Promise<Report & Partial<Result> & { userErrors: Fault[] }> {
  let report: Report = { warnings: [], columns: [] };
  const result = await payload(input, () =>
    work().catch((error: unknown) => {
      if (error instanceof ImportError) report = { warnings: error.warnings, columns: error.columns };
      throw error;
    }),
  );
  return { ...report, ...result };
}

async function networkPayload(
  input: object,
  load: Loaders,
  work: () => Promise<ImportResult & { created?: boolean }>,
): Promise<ResolversParentTypes['NetworkPayload']> {
  const { networkId = null, ...result } = await reportedPayload(input, work);
  return { created: networkId !== null, planChecks: [], ...result, network: await load.network.find(networkId) };
}

async function scenarioPayload(
  input: object,
  load: Loaders,
  work: () => Promise<Partial<Report> & { scenarioId: number; created: boolean }>,
): Promise<ResolversParentTypes['ScenarioPayload']> {
  const { scenarioId = null, created = false, ...result } = await reportedPayload(input, work);
  return { planChecks: [], ...result, scenario: await load.scenario.find(scenarioId), created };
}

// These tasks are given no signal: once asked for, an import goes on even if its caller leaves.
export const networkMutations: MutationResolvers = {
  networkImport: (_, { input }, { context, load }) =>
    networkPayload(input, load, () => runTask(context, 'importNetwork', input)),
  networkRevise: (_, { input }, { context, load }) =>
    networkPayload(input, load, async () => {
      const { networkId, name, ...changes } = input;
      const base = await requireNetwork(networkId, load);
      return runTask(context, 'importNetwork', { ...changes, name: name ?? base.name, baseId: base.id });
    }),
  networkPortalImport: (_, { input }, { context, load }) =>
    networkPayload(input, load, () =>
      importNetworkFromPortals(context, { ...input, parentId: optionalId('network', input.parentId, 'parentId') }),
    ),
  networkRefresh: (_, { id }, { context, load }) =>
    networkPayload({ id }, load, () => refreshNetwork(context, requiredId('network', id, 'id'))),
  networkUpdate: (_, { input }, { context }) =>
    payload(input, async () => ({
      network: await updateNetwork(context, requiredId('network', input.id, 'id'), input),
    })),
  networkDelete(_, { id, withRuns }, { context, caller }) {
    requireRole(caller, 'ADMIN');
    return payload({ id }, async () => {
      await deleteNetwork(context, requiredId('network', id, 'id'), withRuns);
      return { deletedId: id };
    });
  },

  scenarioCreate: (_, { input }, { context, load }) =>
    scenarioPayload(input, load, async () => {
      const { id: networkId } = await requireNetwork(input.networkId, load);
      const parentId = optionalId('scenario', input.parentId, 'parentId');
      return { scenarioId: await runTask(context, 'createScenario', { ...input, networkId, parentId }), created: true };
    }),
  scenarioPortalImport: (_, { input }, { context, load }) =>
    scenarioPayload(input, load, () =>
      importScenarioFromPortals(context, { ...input, networkId: requiredId('network', input.networkId, 'networkId') }),
    ),
  scenarioRefresh: (_, { id }, { context, load }) =>
    scenarioPayload({ id }, load, () => refreshScenario(context, requiredId('scenario', id, 'id'))),
};
