import { counted } from '../../formats/words.js';
import { readSeries } from '../../formats/series/read.js';
import { summarizeSeries } from '../../grid/series/series.js';
import { type HourlySettingsInput, resolveHourlySettings, withHourlyDefaults } from '../../grid/series/settings.js';
import { rulesAndStart } from '../../grid/starting-plan.js';
import { cancelStudy } from '../../runs/cancel.js';
import { startHourlyStudy } from '../../runs/hourly-study.js';
import { checkDescription } from '../../runs/request.js';
import type { Context } from '../../service/context.js';
import { settingsOf } from '../../store/runs/run-settings.js';
import { loadRounds } from '../../store/series/rounds.js';
import { saveSeries } from '../../store/series/series.js';
import { executeRun } from '../../worker/execute.js';
import { withContext } from '../context.js';
import { describeColumns } from '../headings/readings.js';
import { keepOutputClean, nameOf, printWarnings, readPaths } from '../input.js';
import { endAtOnceIfInterrupted, INTERRUPTED, interruption } from '../interruption.js';
import { showProgress } from '../optimize/progress.js';
import type { OptimizeFlags } from '../optimize/run.js';
import { type NetworkSource, networkSource } from '../optimize/source.js';
import { readPlanFile } from '../problem/plan-file.js';
import { loadProblem } from '../problem/read.js';
import { earliestYearNotes } from '../problem/years.js';
import { joinParagraphs } from '../words.js';
import { hourlyResultOf, loadStudyOutcome } from './result.js';
import { describeSeries, type SeriesFlags, seriesOptionsOf } from './series-input.js';
import { describeHourlyResult } from './summary.js';

export type HourlyFlags = OptimizeFlags &
  SeriesFlags &
  HourlySettingsInput & { series: string[]; check?: boolean; dryRun?: boolean };

export async function planHours(paths: string[], flags: HourlyFlags): Promise<void> {
  keepOutputClean();
  process.env.GRIDWRIGHT_LOG_LEVEL ||= 'silent';

  // All is checked before anything is stored.
  const source = (): Promise<NetworkSource> => networkSource(paths, flags);
  const input = await loadProblem(source, flags, (settings, network) => withHourlyDefaults(network, settings));
  const { imported, positions, problem, simulators, notes } = input;
  const { network, settings } = problem;
  const hourly = resolveHourlySettings({ ...flags, ...(flags.check && { maxRounds: 0 }) }, problem.scenarios);
  const read = await readSeries(await readPaths(flags.series, { recursive: true }), network, seriesOptionsOf(flags));
  const start = flags.startFrom === undefined ? null : await readPlanFile(flags.startFrom, imported, problem.scenarios);
  rulesAndStart(problem, start?.plan);
  notes.push(...earliestYearNotes(problem), ...(start?.notes ?? []));
  const request = {
    name: flags.name ?? nameOf(paths.length > 0 ? paths : flags.series),
    labels: flags.label,
    settings,
    startFrom: start?.additions,
    ...hourly,
  };
  checkDescription(request);
  printWarnings([...read.warnings, ...notes]);
  const summary = summarizeSeries(read.series);
  if (flags.dryRun) {
    const { warnings, columns } = read;
    const text = joinParagraphs([describeSeries(summary), describeColumns(columns)]);
    return void process.stdout.write(
      `${flags.json ? JSON.stringify({ summary, warnings, columns }, null, 2) : text}\n`,
    );
  }

  const outcome = await withContext(flags, async (context) => {
    const { networkId, scenarioIds } = await imported.store(context);
    const seriesId = await saveSeries(context.database, { ...read, networkId, name: nameOf(flags.series) });
    const interrupted = interruption();
    const chosen = positions.map((position) => scenarioIds[position]);
    const { id } = await startHourlyStudy(context, { ...request, seriesId, scenarioIds: chosen });
    void interrupted.then(() => cancelStudy(context, id)).catch(() => {});
    await executeRounds(context, id, network.costUnit);
    return loadStudyOutcome(context.database, id, network);
  });

  if (outcome.stopReason === 'CANCELLED') process.exitCode = INTERRUPTED;
  else endAtOnceIfInterrupted();
  const warnings = [...imported.warnings, ...read.warnings, ...notes];
  const { result, details } = await hourlyResultOf(outcome, { problem, simulators, hourly, series: summary, warnings });
  process.stdout.write(`${flags.json ? JSON.stringify(result, null, 2) : describeHourlyResult(result, details)}\n`);
}

/** Each round has queued the next by the time that it ends. */
async function executeRounds(context: Context, studyId: number, costUnit?: string | null): Promise<void> {
  const { database } = context;
  for (let number = 0; ; number++) {
    const round = await database.prisma.hourlyRound.findFirst({ where: { studyId, number }, include: { run: true } });
    if (!round) return;
    const { runId } = round;
    const [run] = await Promise.all([
      executeRun(context, runId),
      showProgress(context, runId, settingsOf(round.run), costUnit),
    ]);
    if (run.status === 'FAILED')
      throw new Error(`Round ${number} of study ${studyId}, run ${runId}, failed. ${run.error}`);
    const { checks } = (await loadRounds(database, [studyId]))[number];
    const sum = (field: 'failingHours' | 'checkedHours'): number =>
      checks.reduce((total, one) => total + one[field], 0);
    if (checks.length > 0 && run.elapsedSeconds > 5)
      console.error(
        `Round ${number}: the plan fails in ${sum('failingHours')} of ${counted(sum('checkedHours'), 'hour')}.`,
      );
  }
}
