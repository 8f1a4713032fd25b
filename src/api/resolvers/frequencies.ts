import type { DecisionKind } from '../../grid/decisions.js';
import { buildFrequencies } from '../../store/history/build-frequencies.js';
import type { RunFilter } from '../../store/history/run-filter.js';
import type * as Api from '../generated/resolvers.js';
import type * as Model from '../models.js';
import { requireInRange } from '../paging.js';
import type { RequestContext } from '../request.js';
import { runFilterOf } from './history.js';

type Counted = Awaited<ReturnType<typeof buildFrequencies>>;

export const margin = (withinPercent: number): number => requireInRange('withinPercent', withinPercent, 0, 1e6);

/** What a `buildFrequencies` field asks of the runs within `scope`, whose networks have the content of this one. */
export function frequenciesAcrossRuns(
  networkId: number,
  scope: RunFilter,
  { withinPercent, runs }: { withinPercent: number; runs?: Api.RunFilter | null },
): Model.BuildFrequencies {
  return { networkId, runs: [scope, runFilterOf(runs)], withinPercent: margin(withinPercent) };
}

/** Shunts are counted apart, and only if asked for: nearly every plan has a set of its own, which makes that slow. */
function counted(asked: Model.BuildFrequencies, kind: DecisionKind, { context }: RequestContext): Promise<Counted> {
  const count = (...kinds: DecisionKind[]): Promise<Counted> =>
    buildFrequencies(context.database, asked.runs, asked.withinPercent, kinds);
  return kind === 'SHUNT' ? count('SHUNT') : (asked.counted ??= count('CIRCUIT', 'PROJECT'));
}

const listOf =
  (kind: DecisionKind) =>
  async (asked: Model.BuildFrequencies, _: unknown, request: RequestContext): Promise<Model.CorridorFrequency[]> => {
    const { frequencies } = await counted(asked, kind, request);
    return frequencies.filter((one) => one.kind === kind).map((one) => ({ ...one, networkId: asked.networkId }));
  };

export const BuildFrequencies: Api.BuildFrequenciesResolvers = {
  plans: async (asked, _, request) => (await counted(asked, 'CIRCUIT', request)).plans,
  mixesProblems: async (asked, _, request) => (await counted(asked, 'CIRCUIT', request)).mixesProblems,
  corridors: listOf('CIRCUIT'),
  shunts: listOf('SHUNT'),
  projects: listOf('PROJECT'),
};

export const CorridorFrequency: Api.CorridorFrequencyResolvers = {
  corridor: ({ networkId, position }, _, { load }) => load.corridor.get(networkId, position),
};

export const ShuntFrequency: Api.ShuntFrequencyResolvers = {
  bus: ({ networkId, position }, _, { load }) => load.bus.get(networkId, position),
};

export const ProjectFrequency: Api.ProjectFrequencyResolvers = {
  project: ({ networkId, position }, _, { load }) => load.project.get(networkId, position),
};
