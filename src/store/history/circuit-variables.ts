import { DECISION_KINDS, type ElementCounts, firstVariable } from '../../grid/decisions.js';
import { type Execute, raw, sql } from './sql.js';

/** The variables that add circuits to a network: one for each of its `count` corridors, in order, from `first` on. */
export async function circuitVariables(execute: Execute, networkId: number): Promise<{ first: number; count: number }> {
  const lengths = Object.values(DECISION_KINDS).map(
    ({ elements }) => `(SELECT coalesce(max(position) + 1, 0) FROM ${elements} WHERE network_id = n.id) AS ${elements}`,
  );
  const [counts] = await execute<Record<keyof ElementCounts, number>>(
    sql`SELECT ${raw(lengths.join())} FROM (SELECT ${networkId}::int AS id) n`,
  );
  return { first: firstVariable(counts, 'CIRCUIT'), count: counts.corridors };
}
