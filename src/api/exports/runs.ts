import type { Criteria } from '../../grid/criteria.js';
import { SUMMARY_MEASURES } from '../../grid/measures.js';
import { prefixed, snakeCase, withNewColumns } from '../../grid/names.js';
import { SETTING_NAMES, withControls } from '../../grid/settings.js';
import type { Run } from '../../store/generated/index.js';
import type { RunFilter } from '../../store/history/run-filter.js';
import { runPage } from '../../store/history/runs.js';
import type { Database } from '../../store/postgres/database.js';
import { settingsOf } from '../../store/runs/run-settings.js';
import { createLoaders } from '../loaders.js';
import { csvCell, type RowFormat } from './download.js';

const BATCH_ROWS = 500;

type Entry = Omit<Run, 'criteria'> & {
  criteria: Criteria | null;
  network: string;
  costUnit: string | null;
  scenarioIds: number[];
  scenarios: string[];
};

const FIXED_FIELDS = [
  ...['id', 'name', 'labels', 'status', 'stopReason', 'error', 'networkId', 'network', 'scenarioIds', 'scenarios'],
  ...['studyId', 'startedBy', 'simulator', 'reactiveLimits', 'strategy', 'heuristic', 'discrepancies'],
  ...['maxWorsening', 'maxFailures', 'hops', 'security', 'outages', 'emergencyRatingFactor', 'redispatch', 'seed'],
  ...['maxEvaluations', 'maxSeconds', 'engineVersion', 'createdAt', 'startedAt'],
  ...['finishedAt', 'prunedAt', 'elapsedSeconds', 'evaluations', 'treeNodes', 'storageBytes', 'dcLowerBound'],
  ...['bestSequence', 'bestConverged', 'bestFeasible', 'bestUnservedMw', 'bestOverloadMva', 'bestVoltageViolationPu'],
  ...['bestCost', 'bestPartial', 'criteria', 'resumedFromBest', 'controls', 'discountRate', 'maxCost', 'committed'],
  ...['ruledOut', 'costUnit', 'years'],
] as (keyof Entry)[];
const BEST_FIELDS = SUMMARY_MEASURES.map(({ name }) => prefixed('best', name)) as (keyof Entry)[];
const FIELDS = withNewColumns(FIXED_FIELDS, [...SETTING_NAMES, ...BEST_FIELDS, 'problemId', 'notes']);

const COLUMNS = FIELDS.map(snakeCase);

const LINES: Record<RowFormat, (entry: Entry) => string> = {
  csv: (entry) => {
    const cells = { ...entry, criteria: entry.criteria && JSON.stringify(entry.criteria) };
    return `${FIELDS.map((field) => csvCell(cells[field]))}\n`;
  },
  ndjson: (entry) => `${JSON.stringify(Object.fromEntries(FIELDS.map((field, k) => [COLUMNS[k], entry[field]])))}\n`,
};

/** The runs that pass the filter, oldest first. */
export async function* runRows(database: Database, filter: RunFilter, format: RowFormat): AsyncGenerator<string> {
  // The header waits for the first batch, so that a failure to read that can still be answered with a status.
  let header = format === 'csv' ? `${COLUMNS}\n` : '';
  for (let after: string | null = null, more = true; more;) {
    const page = await runPage(database, [filter], 'OLDEST', { first: BATCH_ROWS, after });
    // Loaders remember, so each batch has its own.
    const load = createLoaders(database);
    const entryOf = async (run: Run): Promise<Entry> => {
      const scenarioIds = (await load.runScenarios(run.id)).map(({ scenarioId }) => scenarioId);
      const scenarios = (await Promise.all(scenarioIds.map((id) => load.scenario.get(id)))).map(({ name }) => name);
      const { criteria, controls } = withControls(settingsOf(run));
      const { name: network, costUnit } = await load.network.get(run.networkId);
      return { ...run, criteria, controls, network, costUnit, scenarioIds, scenarios };
    };
    const runs = await Promise.all(page.nodes.map((id) => load.run.find(id)));
    const entries = await Promise.all(runs.filter((run) => run !== null).map(entryOf));
    yield header + entries.map(LINES[format]).join('');
    header = '';
    after = page.endCursor;
    more = page.hasNextPage;
  }
}
