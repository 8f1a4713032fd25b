import { snakeCase } from '../../grid/names.js';
import { type Settings, settingsWith, type SettingWith } from '../../grid/settings.js';
import type { RunStatus } from '../generated/index.js';
import { allOf, type Conditions, conditionsOf, raw, sql, type Sql } from './sql.js';

interface RunConditions extends Pick<Settings, SettingWith<'filter'>> {
  ids: readonly number[];
  problemId: string;
  networkId: number;
  scenarioId: number;
  studyId: number;
  statuses: readonly RunStatus[];
  nameContains: string;
  search: string;
  label: string;
  startedBy: string;
  /** Whether it has any. */
  criteria: boolean;
  createdAfter: Date;
  createdBefore: Date;
  feasible: boolean;
  maxCost: number;
  /** Whether any of its plans is. */
  approved: boolean;
}

export type RunFilter = Conditions<RunConditions>;

const equals = (column: string) => (value: unknown) => sql`r.${raw(column)} = ${value}`;

const SETTING_CONDITIONS = Object.fromEntries(
  settingsWith('filter').map((name) => [name, equals(snakeCase(name))]),
) as Record<SettingWith<'filter'>, (value: unknown) => Sql>;

/** The condition on `runs r`. A run must pass every filter, such as a caller's and that of the field it asks under. */
export function runCondition(filters: readonly RunFilter[]): Sql {
  return allOf(
    filters.flatMap((filter) =>
      conditionsOf<RunConditions>(filter, {
        ids: (ids) => sql`r.id = ANY (${ids}::int[])`,
        problemId: equals('problem_id'),
        networkId: equals('network_id'),
        scenarioId: (id) => sql`r.id IN (SELECT run_id FROM run_scenarios WHERE scenario_id = ${id})`,
        studyId: equals('study_id'),
        statuses: (statuses) => sql`r.status = ANY (${statuses}::run_status[])`,
        nameContains: (text) => sql`r.name ~* ${inAnyCase(text)}`,
        search: (text) => allOf((text.match(/[^\s,·]+/g) ?? []).map(mentions)),
        label: (label) => sql`${label} = ANY (r.labels)`,
        startedBy: equals('started_by'),
        ...SETTING_CONDITIONS,
        approved: (has) => sql`(r.id IN (SELECT run_id FROM approvals)) = ${has}`,
        criteria: (has) => sql`(r.criteria IS NOT NULL) = ${has}`,
        createdAfter: (time) => sql`r.created_at >= ${time}`,
        createdBefore: (time) => sql`r.created_at < ${time}`,
        feasible: (feasible) => sql`coalesce(r.best_feasible, false) = ${feasible}`,
        maxCost: (cost) => sql`r.best_cost <= ${cost}`,
      }),
    ),
  );
}

function mentions(word: string): Sql {
  const pattern = inAnyCase(word);
  return sql`(r.id::text = ${word} OR concat(r.name, ' ', array_to_string(r.labels, ' ')) ~* ${pattern}
    OR r.network_id IN (SELECT id FROM networks WHERE name ~* ${pattern})
    OR r.id IN (SELECT run_id FROM run_scenarios JOIN scenarios ON id = scenario_id WHERE name ~* ${pattern}))`;
}

/** A pattern for this very text. It spells out both cases, since under the C locale PostgreSQL folds only ASCII. */
function inAnyCase(text: string): string {
  const cases = (letter: string): string => `[${letter}${letter.toLowerCase()}${[...letter.toUpperCase()][0]}]`;
  return text.replace(/[!-/:-@[-`{-~]/g, '\\$&').replace(/\P{ASCII}/gu, cases);
}
