import { DECISION_KINDS, decisionCount, type DecisionKind, firstVariable } from '../../grid/decisions.js';
import { type Fault, InputError } from '../../grid/fault.js';
import { planCharacter } from '../solutions/plan-code.js';
import { type Counts, elementCounts } from './element-counts.js';
import { layoutOf } from './plan-layout.js';
import { type Conditions, type Execute, join, raw, type Sql, sql } from './sql.js';

/** Each list of keys: what they may name, and whether a plan must build that or must not. */
const LISTS = {
  builds: { kinds: ['CIRCUIT', 'PROJECT'], wanted: true },
  avoids: { kinds: ['CIRCUIT', 'PROJECT'], wanted: false },
  buildsShunts: { kinds: ['SHUNT'], wanted: true },
  avoidsShunts: { kinds: ['SHUNT'], wanted: false },
} as const;

type List = keyof typeof LISTS;

export type BuildFilter = Conditions<Record<List, readonly string[]> & { byYear: number; maxShunts: number }>;

/** The conditions on what `solutions s` of `runs r` build. A misspelt key is refused, since every plan would avoid it. */
export async function buildConditions(execute: Execute, networkId: number, filter: BuildFilter): Promise<Sql[]> {
  const lists = (Object.keys(LISTS) as List[]).filter((list) => filter[list]?.length);
  if (lists.length === 0 && filter.maxShunts == null) return [];
  const counts = await elementCounts(execute, networkId);
  const [{ most }] = await execute<{ most: number }>(sql`
    SELECT greatest(max(cardinality(years)), 1) AS most FROM runs WHERE network_id IN (
      SELECT id FROM networks WHERE content_hash = (SELECT content_hash FROM networks WHERE id = ${networkId}))`);
  const periods = Array.from({ length: most }, (_, period) => period);
  const builds = (decisions: number[]): Sql => {
    const tests = periods.flatMap((period) =>
      decisions.map((decision) => {
        const character = planCharacter(period * decisionCount(counts) + decision);
        return sql`${counted(period, filter.byYear)} AND strpos(s.plan, ${character}) > 0`;
      }),
    );
    return sql`(${join(tests, ' OR ')})`;
  };

  const conditions: Sql[] = [];
  const faults: Fault[] = [];
  for (const list of lists) {
    const { kinds, wanted } = LISTS[list];
    const decisions = await decisionsNamed(execute, networkId, counts, kinds, filter[list]!);
    const noun = kinds[0] === 'SHUNT' ? 'bus' : counts.projects > 0 ? 'corridor or project' : 'corridor';
    for (const [index, key] of filter[list]!.entries()) {
      if (decisions.has(key)) continue;
      faults.push({ message: `The network has no ${noun} "${key}".`, field: ['filter', list, String(index)] });
    }
    for (const named of decisions.values()) conditions.push(wanted ? builds(named) : sql`NOT ${builds(named)}`);
  }
  if (faults.length > 0) throw new InputError(faults);
  if (filter.maxShunts != null) {
    conditions.push(sql`length(${layoutOf(counts, most, ['SHUNT'])}) <= ${filter.maxShunts}::int`);
  }
  return conditions;
}

/** The decisions of these kinds that each key names. */
async function decisionsNamed(
  execute: Execute,
  networkId: number,
  counts: Counts,
  kinds: readonly DecisionKind[],
  keys: readonly string[],
): Promise<Map<string, number[]>> {
  const ofKinds = kinds.map(
    (kind) => sql`
      SELECT key, ${firstVariable(counts, kind)}::int + position AS decision FROM ${raw(DECISION_KINDS[kind].elements)}
      WHERE network_id = ${networkId} AND key = ANY (${keys})`,
  );
  const found = await execute<{ key: string; decisions: number[] }>(
    sql`SELECT key, array_agg(decision) AS decisions FROM (${join(ofKinds, ' UNION ALL ')}) named GROUP BY key`,
  );
  return new Map(found.map(({ key, decisions }) => [key, decisions]));
}

/** Whether the run `r` has this period, by that year. The one period of a run without years always counts. */
function counted(period: number, byYear?: number | null): Sql {
  const year = raw(`r.years[${period + 1}]`);
  if (byYear != null) return sql`coalesce(${year} <= ${byYear}::int, ${raw(String(period === 0))})`;
  return period === 0 ? sql`true` : sql`${year} IS NOT NULL`;
}
