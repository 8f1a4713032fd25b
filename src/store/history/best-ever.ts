import type { Solution } from '../generated/index.js';
import type { Database } from '../postgres/database.js';
import { runCondition, type RunFilter } from './run-filter.js';
import { BEST_PLAN_KEYS } from './runs.js';
import { SOLUTION_FIELDS } from './solution-row.js';
import { raw, readSnapshot, sql } from './sql.js';

/**
 * The best plan of the runs that pass every filter. A DC plan may fail in AC, and a redispatched one under the
 * scenario's own dispatch, so those count only where there is no other.
 */
export async function bestEver(database: Database, filters: readonly RunFilter[]): Promise<Solution | null> {
  const statement = sql`
    SELECT ${SOLUTION_FIELDS} FROM solutions s WHERE (s.run_id, s.sequence) = (
      SELECT r.id, r.best_sequence FROM runs r WHERE r.best_sequence IS NOT NULL AND ${runCondition(filters)}
      ORDER BY r.simulator <> 'ac', r.redispatch, ${raw(BEST_PLAN_KEYS.join())}, r.id LIMIT 1)`;
  const [best] = await readSnapshot(database, (execute) => execute<Solution>(statement));
  return best ?? null;
}
