import { setImmediate } from 'node:timers/promises';
import {
  DEFAULT_SETTINGS,
  type RunSettingDeclaration,
  type Settings,
  SETTINGS,
  type SettingsInput,
  settingsWith,
  type SettingWith,
} from '../grid/settings.js';
import type { Context } from '../service/context.js';
import { refusal } from '../service/input-checks.js';
import type { Study } from '../store/generated/index.js';
import { enqueueRuns, insertRuns, lockQueue, requireOpenNetwork } from '../store/runs/new-runs.js';
import { requestHashOf, retried } from './idempotency.js';
import { checkWhole, RequestCheck, type RunRequest } from './request.js';
import { START_TIME_LIMITS } from './start.js';

type SweptSetting = SettingWith<'sweep'>;

/** The values to try, in every combination. */
export type Sweep = { [Name in SweptSetting as (typeof SETTINGS)[Name]['sweep']]?: readonly Settings[Name][] | null };

export interface StudyRequest extends RunRequest {
  name: string;
  /** Each run plans for all the scenarios at once. Otherwise each scenario has its own runs. */
  jointly?: boolean | null;
  sweep?: Sweep | null;
  /** How often all the runs are made. Each round starts from the best plan of those before it. */
  rounds?: number | null;
}

const MAX_ROUNDS = 1000;

const SETTING_OF = Object.fromEntries(settingsWith('sweep').map((name) => [SETTINGS[name].sweep, name])) as Record<
  keyof Sweep,
  SweptSetting
>;

/** Queues one run for each scenario and each combination of the swept settings in each round, all or none. */
export async function startStudy(context: Context, request: StudyRequest): Promise<Study> {
  const { name, idempotencyKey } = request;
  const { maxQueuedRuns } = context.config;
  const sweep = request.sweep ?? {};
  const swept = (Object.keys(SETTING_OF) as (keyof Sweep)[]).filter((list) => sweep[list]);
  const problems = request.jointly ? [request.scenarioIds] : request.scenarioIds.map((id) => [id]);
  const rounds = request.rounds ?? 1;
  checkWhole(rounds, 'rounds', MAX_ROUNDS);
  const check = await RequestCheck.of(context, request);

  // Sweeping what only CLASSIC reads is to choose it. A strategy that does not read a setting gets one run for all its values.
  const classic = !request.settings?.strategy && swept.some((list) => list !== 'seeds');
  let combinations: SettingsInput[] = [classic ? { strategy: 'CLASSIC' } : {}];
  for (const list of swept) {
    const values = [...new Set<string | number>(sweep[list])];
    if (values.length === 0) throw refusal(`${list} is empty. Give values, or leave it out.`, 'sweep', list);
    const { readBy }: RunSettingDeclaration = SETTINGS[SETTING_OF[list]];
    const varies = ({ strategy }: SettingsInput): boolean =>
      readBy?.includes(strategy ?? request.settings?.strategy ?? DEFAULT_SETTINGS.strategy) ?? true;
    const count = combinations.reduce((sum, others) => sum + (varies(others) ? values.length : 1), 0);
    if (problems.length * count > maxQueuedRuns) {
      throw refusal(`The sweep has more runs than the ${maxQueuedRuns} that the queue may hold.`, 'sweep');
    }
    combinations = combinations.flatMap((others) =>
      varies(others) ? values.map((value) => ({ ...others, [SETTING_OF[list]]: value })) : others,
    );
  }

  if (problems.length * combinations.length * rounds > maxQueuedRuns && rounds > 1) {
    throw refusal(`The rounds have more runs than the ${maxQueuedRuns} that the queue may hold.`, 'rounds');
  }

  const fieldOf = (path: string[]): string[] => {
    const list = swept.find((one) => SETTING_OF[one] === path[0]);
    return list ? ['sweep', list] : ['settings', ...path];
  };
  const variants: (Settings | null)[] = [];
  for (const changes of combinations) {
    variants.push(check.settings(changes, fieldOf));
    // Other requests get their turn.
    await setImmediate();
  }
  // No swept setting bears on which plans are allowed.
  const checked = check.finish(problems, variants[0]);
  const requestHash = requestHashOf(request);

  return context.database.prisma.$transaction(async (transaction) => {
    await lockQueue(transaction);
    const earlier = idempotencyKey && (await transaction.study.findUnique({ where: { idempotencyKey } }));
    if (earlier) return retried('study', earlier, requestHash);
    const { networkId, startedBy } = checked[0];
    await requireOpenNetwork(transaction, networkId);
    const study = await transaction.study.create({
      data: { name, networkId, startedBy, idempotencyKey, requestHash, rounds },
    });
    const runs = inRounds(variants as Settings[], rounds).flatMap((round) =>
      checked.flatMap((run) => round.map((variant) => ({ ...run, ...variant, studyId: study.id }))),
    );
    await enqueueRuns(transaction, await insertRuns(transaction, runs, maxQueuedRuns));
    return study;
  }, START_TIME_LIMITS);
}

/** Each round takes seeds of its own. With the same ones, a round that found nothing better would be repeated exactly. */
function inRounds(variants: Settings[], rounds: number): { round: number; settings: Settings }[][] {
  const seeds = variants.map(({ seed }) => seed).sort((a, b) => a - b);
  const span = seeds.at(-1)! - seeds[0] + 1;
  return Array.from({ length: rounds }, (_, k) =>
    variants.map((settings) => ({ round: k + 1, settings: { ...settings, seed: (settings.seed + k * span) | 0 } })),
  );
}
