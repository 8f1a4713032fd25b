import { DECISION_KINDS, type ElementCounts } from '../../grid/decisions.js';
import { type Execute, raw, sql } from './sql.js';

export type Counts = Record<keyof ElementCounts, number>;

/** How many elements of each kind a network has, from which the variables of its plans follow. */
export async function elementCounts(execute: Execute, networkId: number): Promise<Counts> {
  const lengths = Object.values(DECISION_KINDS).map(
    ({ elements }) => `(SELECT coalesce(max(position) + 1, 0) FROM ${elements} WHERE network_id = n.id) AS ${elements}`,
  );
  const [counts] = await execute<Counts>(sql`SELECT ${raw(lengths.join())} FROM (SELECT ${networkId}::int AS id) n`);
  return counts;
}
