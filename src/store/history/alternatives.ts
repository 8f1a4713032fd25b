import type { Solution } from '../generated/index.js';
import type { Database } from '../postgres/database.js';
import { CHEAPEST_FIRST } from './cost-index.js';
import { nearBest } from './near-best.js';
import { SOLUTION_FIELDS } from './solution-row.js';
import { raw, readSnapshot, sql } from './sql.js';

export interface AlternativesRequest {
  withinPercent: number;
  /** In how many corridors any two must add a different number of circuits. */
  minDifference: number;
  first: number;
}

const FETCH_ROWS = 2000;

/**
 * Feasible plans near a run's best that differ materially: the best, then again and again the cheapest that is far
 * enough from all before it. Each choice depends on the earlier ones, so it is made here, on rows streamed by cost.
 */
export function alternativesOf(database: Database, runId: number, request: AlternativesRequest): Promise<Solution[]> {
  return readSnapshot(database, async (execute) => {
    const near = await nearBest(execute, runId, request.withinPercent);
    if (!near) return [];
    const candidates = sql`SELECT s.sequence, ${near.circuits} AS circuits FROM solutions s`;
    await execute(sql`DECLARE candidates CURSOR FOR ${candidates} WHERE ${near.where} ORDER BY ${CHEAPEST_FIRST}`);

    const chosen = new Map<number, number[]>();
    let rows = await execute<{ sequence: number; circuits: string }>(
      sql`${candidates} WHERE s.run_id = ${runId} AND s.sequence = ${near.bestSequence}`,
    );
    while (rows.length > 0) {
      for (const { sequence, circuits } of rows) {
        if (chosen.size === request.first) break;
        const codes = Array.from(circuits, (character) => character.codePointAt(0)!);
        const distinct = [...chosen.values()].every(
          (other) => corridorsDiffering(codes, other) >= request.minDifference,
        );
        if (distinct) chosen.set(sequence, codes);
      }
      rows = chosen.size < request.first ? await execute(raw(`FETCH ${FETCH_ROWS} FROM candidates`)) : [];
    }
    const sequences = sql`${[...chosen.keys()]}::int[]`;
    return execute(sql`
      SELECT ${SOLUTION_FIELDS} FROM solutions s WHERE s.run_id = ${runId} AND s.sequence = ANY (${sequences})
      ORDER BY array_position(${sequences}, s.sequence)`);
  });
}

/** Merges two ascending lists that hold a corridor's code once for each circuit added there. */
function corridorsDiffering(a: number[], b: number[]): number {
  let differing = 0;
  for (let i = 0, j = 0; i < a.length || j < b.length;) {
    const code = Math.min(i < a.length ? a[i] : Infinity, j < b.length ? b[j] : Infinity);
    const lead = i - j;
    while (a[i] === code) i++;
    while (b[j] === code) j++;
    if (i - j !== lead) differing++;
  }
  return differing;
}
