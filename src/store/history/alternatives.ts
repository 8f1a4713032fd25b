import { decisionCount } from '../../grid/decisions.js';
import { periodCount } from '../../grid/years.js';
import type { Solution } from '../generated/index.js';
import type { Database } from '../postgres/database.js';
import { variableOf } from '../solutions/plan-code.js';
import { CHEAPEST_FIRST } from './cost-index.js';
import { nearBest } from './near-best.js';
import { layoutOf } from './plan-layout.js';
import { SOLUTION_FIELDS } from './solution-row.js';
import { raw, readSnapshot, sql } from './sql.js';

export interface AlternativesRequest {
  withinPercent: number;
  /** In how many corridors and projects any two must differ, once all their years are built. */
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
    const near = await nearBest(execute, [runId], request.withinPercent);
    if (!near) return [];
    const built = layoutOf(near.counts, periodCount(near.years), ['CIRCUIT', 'PROJECT']);
    const candidates = sql`SELECT s.sequence, ${built} AS layout FROM solutions s`;
    await execute(sql`DECLARE candidates CURSOR FOR ${candidates} WHERE ${near.where} ORDER BY ${CHEAPEST_FIRST}`);

    const count = decisionCount(near.counts);
    const chosen = new Map<number, number[]>();
    let rows = await execute<{ sequence: number; layout: string }>(
      sql`${candidates} WHERE s.run_id = ${runId} AND s.sequence = ${near.bestSequence}`,
    );
    while (rows.length > 0) {
      for (const { sequence, layout } of rows) {
        if (chosen.size === request.first) break;
        const decisions = Array.from(layout, (character) => variableOf(character) % count);
        if (near.years.length > 1) decisions.sort((a, b) => a - b);
        const distinct = [...chosen.values()].every(
          (other) => decisionsDiffering(decisions, other) >= request.minDifference,
        );
        if (distinct) chosen.set(sequence, decisions);
      }
      rows = chosen.size < request.first ? await execute(raw(`FETCH ${FETCH_ROWS} FROM candidates`)) : [];
    }
    const sequences = sql`${[...chosen.keys()]}::int[]`;
    return execute(sql`
      SELECT ${SOLUTION_FIELDS} FROM solutions s WHERE s.run_id = ${runId} AND s.sequence = ANY (${sequences})
      ORDER BY array_position(${sequences}, s.sequence)`);
  });
}

/** Merges two ascending lists that hold a decision once for each addition. */
function decisionsDiffering(a: number[], b: number[]): number {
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
