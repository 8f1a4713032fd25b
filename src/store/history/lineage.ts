import type { Solution } from '../generated/index.js';
import type { Database } from '../postgres/database.js';
import { keyColumn, type Keyed, keyWindow, type Page, pageOf, type PageRequest, sortedBy, within } from './keyset.js';
import { SOLUTION_FIELDS } from './solution-row.js';
import { readSnapshot, type Sql, sql } from './sql.js';

type Origin = Pick<Solution, 'runId' | 'sequence'>;

/** A solution, its parent, and so on, back to the start of the search or to the first that was pruned. */
export async function lineagePage(database: Database, origin: Origin, request: PageRequest): Promise<Page<Solution>> {
  const order = `lineage ${origin.runId} ${origin.sequence}`;
  const window = keyWindow(request, order, 1);
  const { after, before, backward, size } = window;
  // Sequences fall along a lineage, so the cursors change places.
  const between = sql`SELECT * FROM ancestry s WHERE ${within(['s.sequence'], { after: before, before: after })}`;
  const statement = sql`
    ${ancestry({ runId: origin.runId, sequence: after?.[0] ?? origin.sequence })}
    SELECT ${SOLUTION_FIELDS}, ${keyColumn(['s.sequence'])} FROM (${between} LIMIT ${backward ? null : size + 1}) s
    ORDER BY ${sortedBy(['s.sequence'], !backward)} LIMIT ${size + 1}`;
  return pageOf(await readSnapshot(database, (execute) => execute<Solution & Keyed>(statement)), window, order);
}

export async function lineageLength(database: Database, origin: Origin): Promise<number> {
  const statement = sql`${ancestry(origin)} SELECT count(*)::int FROM ancestry`;
  const [{ count }] = await readSnapshot(database, (execute) => execute<{ count: number }>(statement));
  return count;
}

/** PostgreSQL follows the chain only as far as it is read. */
function ancestry({ runId, sequence }: Origin): Sql {
  return sql`
    WITH RECURSIVE ancestry AS (
      SELECT * FROM solutions WHERE run_id = ${runId} AND sequence = ${sequence}
      UNION ALL
      SELECT s.* FROM ancestry child,
        LATERAL (SELECT * FROM solutions WHERE run_id = ${runId} AND sequence = child.parent LIMIT 1) s)`;
}
