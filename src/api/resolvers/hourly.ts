import {
  bestRound,
  describeFailingHour,
  type FailingHour as Failing,
  holdsInEveryHour,
} from '../../grid/series/check.js';
import { stopReasonOf } from '../../store/series/rounds.js';
import type * as Api from '../generated/resolvers.js';
import { isStorable } from '../inputs.js';
import type { Loaders } from '../loaders.js';
import type * as Model from '../models.js';
import { byPosition, ELEMENT_PAGES } from '../paging.js';

const networkIdOf = async ({ runId }: { runId: number }, load: Loaders): Promise<number> =>
  (await load.run.get(runId)).networkId;

export async function hourlyRoundOf({ id, studyId }: Model.Run, load: Loaders): Promise<Model.HourlyRound | null> {
  return (studyId !== null && (await load.hourlyRounds(studyId)).find(({ runId }) => runId === id)) || null;
}

export const HourlyStudy: Api.HourlyStudyResolvers = {
  series: ({ seriesId }, _, { load }) => load.series.get(seriesId),
  scenarios: ({ scenarioIds }, _, { load }) => Promise.all(scenarioIds.map((id) => load.scenario.get(id))),
  rounds: ({ studyId }, _, { load }) => load.hourlyRounds(studyId),
  best: async ({ studyId }, _, { load }) => bestRound(await load.hourlyRounds(studyId)) ?? null,
  async stopReason(study, _, { load }) {
    const last = (await load.hourlyRounds(study.studyId)).at(-1);
    return stopReasonOf(study, last && (await load.run.get(last.runId)));
  },
};

export const HourlyRound: Api.HourlyRoundResolvers = {
  run: ({ runId }, _, { load }) => load.run.get(runId),
  holds: holdsInEveryHour,
};

export const HourlyCheck: Api.HourlyCheckResolvers = {
  scenario: ({ scenarioId }, _, { load }) => load.scenario.get(scenarioId),
  failing({ runId, scenarioId, failingHours, unmendableHours }, { unmendable, ...page }, { context }) {
    const where = { runId, scenarioId, ...(unmendable != null && { cause: unmendable ? { not: null } : null }) };
    const count = unmendable == null ? failingHours : unmendable ? unmendableHours : failingHours - unmendableHours;
    return byPosition(page, ELEMENT_PAGES, count, (skip, end) =>
      context.database.prisma.failingHour.findMany({ where, orderBy: { hour: 'asc' }, skip, take: end - skip }),
    );
  },
  async durationCurves({ runId, scenarioId }, page, { context }) {
    const { durationCurve } = context.database.prisma;
    return byPosition(page, ELEMENT_PAGES, await durationCurve.count({ where: { runId, scenarioId } }), (gte, lt) =>
      durationCurve.findMany({ where: { runId, scenarioId, position: { gte, lt } }, orderBy: { position: 'asc' } }),
    );
  },
  async durationCurve(check, { key }, { context, load }) {
    const found = isStorable(key) ? await load.corridorByKey.find(await networkIdOf(check, load), key) : null;
    const where = { runId: check.runId, scenarioId: check.scenarioId, corridor: found?.position };
    return found && context.database.prisma.durationCurve.findFirst({ where });
  },
};

export const FailingHour: Api.FailingHourResolvers = {
  corridor: async (one, _, { load }) =>
    one.limit === 'RATING' ? load.corridorByKey.get(await networkIdOf(one, load), one.element!) : null,
  bus: async (one, _, { load }) =>
    one.limit !== 'RATING' && one.element !== null
      ? load.busByKey.get(await networkIdOf(one, load), one.element)
      : null,
  message: (one) => describeFailingHour(one as Failing),
};

export const DurationCurve: Api.DurationCurveResolvers = {
  corridor: async (curve, _, { load }) => load.corridor.get(await networkIdOf(curve, load), curve.corridor),
};
