import type { Database } from '../postgres/database.js';
import { nearBest } from './near-best.js';
import { readSnapshot, sql } from './sql.js';

export interface CorridorFrequency {
  /** The corridor's position in its network. */
  corridor: number;
  plans: number;
  share: number;
  meanAdded: number;
}

export interface BuildFrequencies {
  plans: number;
  /** The most frequent first. */
  corridors: CorridorFrequency[];
}

/** How often each corridor is built among a run's distinct feasible plans within a margin of its best. */
export function buildFrequencies(database: Database, runId: number, withinPercent: number): Promise<BuildFrequencies> {
  return readSnapshot(database, async (execute) => {
    const near = await nearBest(execute, runId, withinPercent);
    if (!near) return { plans: 0, corridors: [] };
    // Many plans differ only in their shunts, so each set of circuits is unnested once and weighted.
    const [frequencies] = await execute<BuildFrequencies>(sql`
      WITH layouts AS (
        SELECT ${near.circuits} AS circuits, count(*)::float8 AS plans
        FROM (SELECT DISTINCT s.plan FROM solutions s WHERE ${near.where}) s GROUP BY 1),
      total AS (SELECT sum(plans) AS plans FROM layouts),
      built AS (
        SELECT v.variable - ${near.firstCircuit}::int AS corridor, sum(l.plans) AS plans, sum(l.plans) / (TABLE total) AS share,
          sum(l.plans * v.added) / (TABLE total) AS "meanAdded"
        FROM layouts l, plan_variables(l.circuits) v GROUP BY 1)
      SELECT (TABLE total), coalesce(json_agg(built ORDER BY plans DESC, corridor), '[]') AS corridors FROM built`);
    return frequencies;
  });
}
