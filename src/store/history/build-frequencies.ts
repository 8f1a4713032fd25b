import { decisionCount, type DecisionKind, locateDecision } from '../../grid/decisions.js';
import type { Database } from '../postgres/database.js';
import { nearBest } from './near-best.js';
import { readSnapshot, sql } from './sql.js';

export interface Frequency {
  plans: number;
  share: number;
  meanAdded: number;
  /** The same plans, by the year in which they first build it. Empty for a run without years. */
  years: { year: number; plans: number; share: number }[];
}

/** Each list has positions in the network, the most frequent first. */
export interface BuildFrequencies {
  plans: number;
  corridors: (Frequency & { corridor: number })[];
  projects: (Frequency & { project: number })[];
}

/** The plans whose first addition of a decision is that of this variable, and how many they add of it in all years. */
interface Tally {
  variable: number;
  plans: number;
  added: number;
}

/** How often each corridor and project is built among a run's distinct feasible plans within a margin of its best. */
export function buildFrequencies(database: Database, runId: number, withinPercent: number): Promise<BuildFrequencies> {
  return readSnapshot(database, async (execute) => {
    const near = await nearBest(execute, runId, withinPercent);
    if (!near) return { plans: 0, corridors: [], projects: [] };
    const { counts, years } = near;
    const builds =
      years.length <= 1
        ? sql`plan_variables(l.layout)`
        : sql`LATERAL (SELECT min(variable) AS variable, sum(added) AS added FROM plan_variables(l.layout)
            GROUP BY variable % ${decisionCount(counts)}::int)`;
    // Many plans differ only in their shunts, so each set of circuits and projects is unnested once and weighted.
    const [{ total, tallies }] = await execute<{ total: number; tallies: Tally[] }>(sql`
      WITH layouts AS (
        SELECT ${near.layout} AS layout, count(*)::float8 AS plans
        FROM (SELECT DISTINCT s.plan FROM solutions s WHERE ${near.where}) s GROUP BY 1),
      built AS (
        SELECT v.variable, sum(l.plans) AS plans, sum(l.plans * v.added) AS added FROM layouts l, ${builds} v GROUP BY 1)
      SELECT (SELECT sum(plans) FROM layouts) AS total, coalesce(json_agg(built ORDER BY variable), '[]') AS tallies
      FROM built`);

    const located = tallies.map((tally) => ({ ...tally, ...locateDecision(counts, tally.variable) }));
    const frequencies = (wanted: DecisionKind): [number, Frequency][] => {
      const found = new Map<number, Frequency>();
      for (const { position, period, plans, added } of located.filter(({ kind }) => kind === wanted)) {
        const frequency = found.get(position) ?? { plans: 0, share: 0, meanAdded: 0, years: [] };
        frequency.plans += plans;
        frequency.share = frequency.plans / total;
        frequency.meanAdded += added / total;
        if (years.length > 0) frequency.years.push({ year: years[period], plans, share: plans / total });
        found.set(position, frequency);
      }
      return [...found].sort(([a, first], [b, second]) => second.plans - first.plans || a - b);
    };
    return {
      plans: total,
      corridors: frequencies('CIRCUIT').map(([corridor, frequency]) => ({ corridor, ...frequency })),
      projects: frequencies('PROJECT').map(([project, frequency]) => ({ project, ...frequency })),
    };
  });
}
