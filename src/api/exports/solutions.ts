import type { Addition, Additions } from '../../grid/additions.js';
import { DECISION_KINDS, locateDecision } from '../../grid/decisions.js';
import type { Run } from '../../store/generated/index.js';
import type { Database } from '../../store/postgres/database.js';
import { planVariables } from '../../store/solutions/plan-code.js';
import {
  elementKeys,
  LINE_COLUMNS,
  type LineFilter,
  solutionLines,
  TRAILING_COLUMNS,
} from '../../store/solutions/solution-lines.js';
import { Refusal } from '../refusal.js';
import { csvCell, type RowFormat } from './download.js';

/** V8 keeps a string of over 128 KB until a full collection if it is in use at a minor one. These stay below that. */
const BATCH_ROWS = 250;

const entry = ({ key, added, year }: Addition): string => `${key}:${added}${year === undefined ? '' : `@${year}`}`;

/** How a plan and the cost's unit are written, among the columns that the database wrote. */
const PLAN_CELLS: Record<RowFormat, (plan: Required<Additions>, costUnit: string | null) => string> = {
  csv: ({ circuits, shunts, projects }, costUnit) =>
    `,${[circuits.map(entry), shunts.map(entry), costUnit, projects.map(entry)].map(csvCell)}`,
  ndjson: ({ circuits, shunts, projects }, costUnit) =>
    `,${JSON.stringify({ circuits, shunts, cost_unit: costUnit, projects }).slice(1, -1)}`,
};

/** The solutions that a run had when it was read, in order. No connection is held while the client catches up. */
export async function* solutionRows(
  database: Database,
  { id: runId, networkId, years, evaluations, prunedAt }: Run,
  filter: LineFilter,
  format: RowFormat,
): AsyncGenerator<string | Buffer> {
  const keys = await elementKeys(database, networkId);
  const network = await database.prisma.network.findUnique({ where: { id: networkId }, select: { costUnit: true } });
  const costUnit = network?.costUnit ?? null;
  const planCells = (_: string, code: string): string => {
    const plan: Required<Additions> = { circuits: [], shunts: [], projects: [] };
    planVariables(code).forEach((added, variable) => {
      const { kind, position, period } = locateDecision(keys, variable);
      const { list, elements } = DECISION_KINDS[kind];
      plan[list].push({ key: keys[elements][position], added, year: years.at(period) });
    });
    return PLAN_CELLS[format](plan, costUnit);
  };

  if (format === 'csv')
    yield `${[...LINE_COLUMNS, 'circuits', 'shunts', 'cost_unit', 'projects', ...TRAILING_COLUMNS]}\n`;
  for (let first = 1; first <= evaluations; first += BATCH_ROWS) {
    const range = { runId, first, last: Math.min(first + BATCH_ROWS - 1, evaluations) };
    const lines = await solutionLines(database, format, range, filter);
    yield Buffer.from(lines.replace(/\t([^\t]*)\t/g, planCells));
  }
  const intact = await database.prisma.run.count({ where: { id: runId, prunedAt } });
  if (!intact) throw new Refusal('NOT_FOUND', 'The run was pruned or deleted during the export.');
}
