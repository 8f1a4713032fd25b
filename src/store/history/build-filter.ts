import { decisionCount, firstVariable } from '../../grid/decisions.js';
import { InputError } from '../../grid/fault.js';
import { planCharacter } from '../solutions/plan-code.js';
import { elementCounts } from './element-counts.js';
import { type Conditions, type Execute, join, raw, type Sql, sql } from './sql.js';

export type BuildFilter = Conditions<{
  /** Keys of corridors and projects. */
  builds: readonly string[];
  avoids: readonly string[];
  byYear: number;
}>;

/** The conditions on what `solutions s` of `runs r` build. A misspelt key is refused, since every plan would avoid it. */
export async function buildConditions(execute: Execute, networkId: number, filter: BuildFilter): Promise<Sql[]> {
  const named = (['builds', 'avoids'] as const).flatMap((list) =>
    (filter[list] ?? []).map((key, index) => ({ key, field: ['filter', list, String(index)] })),
  );
  if (named.length === 0) return [];
  const counts = await elementCounts(execute, networkId);
  const isNamed = sql`network_id = ${networkId} AND key = ANY (${named.map(({ key }) => key)})`;
  const found = await execute<{ key: string; decision: number }>(sql`
    SELECT key, ${firstVariable(counts, 'CIRCUIT')}::int + position AS decision FROM corridors WHERE ${isNamed}
    UNION ALL SELECT key, ${firstVariable(counts, 'PROJECT')}::int + position FROM projects WHERE ${isNamed}`);
  const decisions = new Map<string, number[]>();
  for (const { key, decision } of found) decisions.set(key, [...(decisions.get(key) ?? []), decision]);
  const noun = counts.projects > 0 ? 'corridor or project' : 'corridor';
  const faults = named
    .filter(({ key }) => !decisions.has(key))
    .map(({ key, field }) => ({ message: `The network has no ${noun} "${key}".`, field }));
  if (faults.length > 0) throw new InputError(faults);

  const [{ periods }] = await execute<{ periods: number }>(
    sql`SELECT greatest(max(cardinality(years)), 1) AS periods FROM runs WHERE network_id = ${networkId}`,
  );
  const builds = (key: string): Sql => {
    const tests = Array.from({ length: periods }, (_, period) =>
      decisions.get(key)!.map((decision) => {
        const character = planCharacter(period * decisionCount(counts) + decision);
        return sql`${counted(period, filter.byYear)} AND strpos(s.plan, ${character}) > 0`;
      }),
    );
    return sql`(${join(tests.flat(), ' OR ')})`;
  };
  return [
    ...[...new Set(filter.builds)].map(builds),
    ...[...new Set(filter.avoids)].map((key) => sql`NOT ${builds(key)}`),
  ];
}

/** Whether the run `r` has this period, by that year. The one period of a run without years always counts. */
function counted(period: number, byYear?: number | null): Sql {
  const year = raw(`r.years[${period + 1}]`);
  if (byYear != null) return sql`coalesce(${year} <= ${byYear}::int, ${raw(String(period === 0))})`;
  return period === 0 ? sql`true` : sql`${year} IS NOT NULL`;
}
