import { type SourceFindings, tallyOf } from '../../grid/source-findings.js';
import { previewFromPortal } from '../../imports/from-portals.js';
import { deleteMapping, saveMapping } from '../../imports/saved-mappings.js';
import { deleteSchedule, setSchedule } from '../../imports/schedules.js';
import type { Mapping as Rules } from '../../portals/request.js';
import { refusal } from '../../service/input-checks.js';
import type * as Api from '../generated/resolvers.js';
import { requireRole } from '../guard/callers.js';
import { optionalId, payload, requiredId } from '../inputs.js';
import type * as Model from '../models.js';
import { ELEMENT_PAGES, pageOfList, RECORD_PAGES } from '../paging.js';
import { meets } from './selection.js';

export const portalQueries: Api.QueryResolvers = {
  datasetPreview(_, { input }, { context, caller }) {
    // It reads with the portal's key, as an import does.
    requireRole(caller, 'WRITE');
    return payload(input, async () => ({
      preview: await previewFromPortal(context, input.dataset, optionalId('network', input.networkId, 'networkId')),
    }));
  },
  savedMappings: async (_, page, { context }) =>
    pageOfList(page, RECORD_PAGES, await context.database.prisma.savedMapping.findMany({ orderBy: { name: 'asc' } })),
  refreshSchedules: async (_, page, { context }) =>
    pageOfList(page, RECORD_PAGES, await context.database.prisma.refreshSchedule.findMany({ orderBy: { id: 'asc' } })),
};

export const portalMutations: Api.MutationResolvers = {
  mappingSave: (_, { input }, { context }) =>
    payload(input, async () => ({ savedMapping: await saveMapping(context, input.name, input) })),
  mappingDelete: (_, { name }, { context }) =>
    payload({ name }, () => deleteMapping(context, name).then(() => ({ deletedId: name }))),
  refreshScheduleSet: (_, { input }, { context }) =>
    payload(input, async () => {
      if ((input.networkId == null) === (input.scenarioId == null))
        throw refusal('Give exactly one of networkId and scenarioId.', 'scenarioId');
      const owner = input.networkId == null ? 'scenarioId' : 'networkId';
      return {
        schedule: await setSchedule(
          context,
          owner,
          requiredId(owner.slice(0, -2), input[owner]!, owner),
          input.everyHours,
        ),
      };
    }),
  refreshScheduleDelete: (_, { id }, { context }) =>
    payload({ id }, () => deleteSchedule(context, requiredId('schedule', id, 'id')).then(() => ({ deletedId: id }))),
};

const requestOf = ({ request }: Model.Source): Rules | null => request as Rules | null;

export const Source: Api.SourceResolvers = {
  table: (source) => requestOf(source)?.table ?? null,
  columns: (source) => [...(requestOf(source)?.columns ?? [])],
  where: (source) => [...(requestOf(source)?.where ?? [])],
  mapping: requestOf,
  findings: ({ findings }) => findings as SourceFindings | null,
};

export const Mapping: Api.MappingResolvers = {
  columns: ({ columns }) => [...(columns ?? [])],
  where: ({ where }) => [...(where ?? [])],
};

export const Findings: Api.FindingsResolvers = {
  match: ({ stations }) => stations && { stations },
  estimates: ({ estimates }, page) => pageOfList(page, ELEMENT_PAGES, estimates),
};

export const MatchReport: Api.MatchReportResolvers = {
  matched: ({ stations }) => tallyOf(stations, 'MATCHED'),
  unmatched: ({ stations }) => tallyOf(stations, 'UNMATCHED'),
  ambiguous: ({ stations }) => tallyOf(stations, 'AMBIGUOUS'),
  blank: ({ stations }) => tallyOf(stations, 'BLANK'),
  stations: ({ stations }, { status, ...page }) =>
    pageOfList(
      page,
      ELEMENT_PAGES,
      stations.filter((one) => meets(status, one.status)),
    ),
};

export const SavedMapping: Api.SavedMappingResolvers = { mapping: ({ mapping }) => mapping as Rules };

export const RefreshSchedule: Api.RefreshScheduleResolvers = {
  network: ({ networkId }, _, { load }) => load.network.find(networkId),
  scenario: ({ scenarioId }, _, { load }) => load.scenario.find(scenarioId),
};

export const PlanCheck: Api.PlanCheckResolvers = {
  solution: ({ runId, sequence }, _, { load }) => load.solution.get(runId, sequence),
  network: ({ networkId }, _, { load }) => load.network.get(networkId),
  scenarios: ({ scenarioIds }, _, { load }) => Promise.all(scenarioIds.map((id) => load.scenario.get(id))),
};
