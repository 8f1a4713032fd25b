import type { Additions } from '../../grid/additions.js';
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

/** How a plan and the cost's unit are written, among the columns that the database wrote. */
const PLAN_CELLS: Record<RowFormat, (plan: Additions, costUnit: string | null) => string> = {
  csv: ({ circuits, shunts }, costUnit) => {
    const lists = [circuits, shunts].map((list) => list.map(({ key, added }) => `${key}:${added}`));
    return `,${[...lists, costUnit].map(csvCell)}`;
  },
  ndjson: (plan, costUnit) => `,${JSON.stringify({ ...plan, cost_unit: costUnit }).slice(1)}`,
};

/** The solutions that a run had when it was read, in order. No connection is held while the client catches up. */
export async function* solutionRows(
  database: Database,
  { id: runId, networkId, evaluations, prunedAt }: Run,
  filter: LineFilter,
  format: RowFormat,
): AsyncGenerator<string | Buffer> {
  const keys = await elementKeys(database, networkId);
  const network = await database.prisma.network.findUnique({ where: { id: networkId }, select: { costUnit: true } });
  const costUnit = network?.costUnit ?? null;
  const planCells = (_: string, code: string): string => {
    const plan: Additions = { circuits: [], shunts: [] };
    planVariables(code).forEach((added, variable) => {
      const { kind, position } = locateDecision(keys, variable);
      const { list, elements } = DECISION_KINDS[kind];
      (plan[list] ??= []).push({ key: keys[elements][position], added });
    });
    return PLAN_CELLS[format](plan, costUnit);
  };

  if (format === 'csv') yield `${[...LINE_COLUMNS, 'circuits', 'shunts', 'cost_unit', ...TRAILING_COLUMNS]}\n`;
  for (let first = 1; first <= evaluations; first += BATCH_ROWS) {
    const range = { runId, first, last: Math.min(first + BATCH_ROWS - 1, evaluations) };
    const lines = await solutionLines(database, format, range, filter);
    yield Buffer.from(lines.replace(/\t([^\t]*)\t/g, planCells));
  }
  const intact = await database.prisma.run.count({ where: { id: runId, prunedAt } });
  if (!intact) throw new Refusal('NOT_FOUND', 'The run was pruned or deleted during the export.');
}
