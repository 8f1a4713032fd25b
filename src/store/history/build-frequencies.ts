import { decisionCount, type DecisionKind, locateDecision } from '../../grid/decisions.js';
import { periodCount } from '../../grid/years.js';
import type { Database } from '../postgres/database.js';
import { nearBest } from './near-best.js';
import { layoutOf } from './plan-layout.js';
import { runCondition, type RunFilter } from './run-filter.js';
import { BEST_PLAN_KEYS } from './runs.js';
import { type Execute, raw, readSnapshot, sql } from './sql.js';

/** How often one corridor, bus or project gains something. */
export interface Frequency {
  kind: DecisionKind;
  /** In the network. */
  position: number;
  plans: number;
  share: number;
  meanAdded: number;
  /** The same plans, by the year in which they first build it. Empty for runs without years. */
  years: { year: number; plans: number; share: number }[];
}

export interface BuildFrequencies {
  plans: number;
  mixesProblems: boolean;
  /** The most frequent first. */
  frequencies: Frequency[];
}

/** The plans whose first addition of a decision is in this year, and how many they add of it in all years. */
interface Tally extends Pick<Frequency, 'kind' | 'position' | 'plans'> {
  year?: number;
  added: number;
}

/**
 * How often each decision of these kinds is made, among the distinct feasible plans of the runs that pass every filter.
 * A plan counts if it is within the margin of the best for its own problem. The runs' networks must have one content.
 */
export function buildFrequencies(
  database: Database,
  filters: readonly RunFilter[],
  withinPercent: number,
  kinds: DecisionKind[],
): Promise<BuildFrequencies> {
  return readSnapshot(database, async (execute) => {
    const problems = await execute<{ runIds: number[] }>(sql`
      SELECT array_agg(r.id ORDER BY ${raw(BEST_PLAN_KEYS.join())}) AS "runIds"
      FROM runs r WHERE r.best_feasible AND ${runCondition(filters)} GROUP BY r.problem_id`);
    const parts = [];
    for (const { runIds } of problems) parts.push(await tally(execute, runIds, withinPercent, kinds));
    const plans = parts.reduce((sum, { total }) => sum + total, 0);
    const tallies = parts.flatMap((part) => part.tallies);
    return { plans, mixesProblems: problems.length > 1, frequencies: frequenciesOf(tallies, plans) };
  });
}

/** For the runs of one problem, the best first. */
async function tally(
  execute: Execute,
  runIds: number[],
  withinPercent: number,
  kinds: DecisionKind[],
): Promise<{ total: number; tallies: Tally[] }> {
  const { counts, years, where } = (await nearBest(execute, runIds, withinPercent))!;
  const builds =
    years.length <= 1
      ? sql`plan_variables(l.layout)`
      : sql`LATERAL (SELECT min(variable) AS variable, sum(added) AS added FROM plan_variables(l.layout)
          GROUP BY variable % ${decisionCount(counts)}::int)`;
  // Many plans differ only in other kinds of addition, so each set of these kinds is unnested once and weighted.
  const [{ total, built }] = await execute<{
    total: number;
    built: Record<'variable' | 'plans' | 'added', number>[];
  }>(sql`
    WITH layouts AS (
      SELECT ${layoutOf(counts, periodCount(years), kinds)} AS layout, count(*)::float8 AS plans
      FROM (SELECT DISTINCT s.plan FROM solutions s WHERE ${where}) s GROUP BY 1),
    built AS (
      SELECT v.variable, sum(l.plans) AS plans, sum(l.plans * v.added) AS added FROM layouts l, ${builds} v GROUP BY 1)
    SELECT (SELECT sum(plans) FROM layouts) AS total, coalesce(json_agg(built), '[]') AS built FROM built`);
  const tallies = built.map(({ variable, plans, added }) => {
    const { kind, position, period } = locateDecision(counts, variable);
    return { kind, position, year: years.at(period), plans, added };
  });
  return { total, tallies };
}

function frequenciesOf(tallies: Tally[], total: number): Frequency[] {
  const found = new Map<string, Frequency>();
  for (const { kind, position, year, plans, added } of tallies.sort((a, b) => (a.year ?? 0) - (b.year ?? 0))) {
    const frequency = found.get(kind + position) ?? { kind, position, plans: 0, share: 0, meanAdded: 0, years: [] };
    found.set(kind + position, frequency);
    frequency.plans += plans;
    frequency.share = frequency.plans / total;
    frequency.meanAdded += added / total;
    if (year === undefined) continue;
    const inYear = plans + (frequency.years.at(-1)?.year === year ? frequency.years.pop()!.plans : 0);
    frequency.years.push({ year, plans: inYear, share: inYear / total });
  }
  return [...found.values()].sort((a, b) => b.plans - a.plans || a.position - b.position);
}
