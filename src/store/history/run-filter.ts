import type { Heuristic, Security, Strategy } from '../../grid/settings.js';
import type { RunStatus } from '../generated/index.js';
import { allOf, type Conditions, conditionsOf, raw, type Sql, sql } from './sql.js';

interface RunConditions {
  ids: readonly number[];
  networkId: number;
  scenarioId: number;
  studyId: number;
  statuses: readonly RunStatus[];
  nameContains: string;
  label: string;
  startedBy: string;
  simulator: string;
  strategy: Strategy;
  heuristic: Heuristic;
  security: Security;
  /** Whether it has any. */
  criteria: boolean;
  redispatch: boolean;
  discrepancies: number;
  maxWorsening: number;
  maxFailures: number;
  seed: number;
  createdAfter: Date;
  createdBefore: Date;
  feasible: boolean;
  maxCost: number;
}

export type RunFilter = Conditions<RunConditions>;

const equals = (column: string) => (value: unknown) => sql`r.${raw(column)} = ${value}`;

/** The condition on `runs r`. A run must pass every filter, such as a caller's and that of the field it asks under. */
export function runCondition(filters: readonly RunFilter[]): Sql {
  return allOf(
    filters.flatMap((filter) =>
      conditionsOf<RunConditions>(filter, {
        ids: (ids) => sql`r.id = ANY (${ids}::int[])`,
        networkId: equals('network_id'),
        scenarioId: (id) => sql`r.id IN (SELECT run_id FROM run_scenarios WHERE scenario_id = ${id})`,
        studyId: equals('study_id'),
        statuses: (statuses) => sql`r.status = ANY (${statuses}::run_status[])`,
        nameContains: (text) => sql`r.name ~* ${inAnyCase(text)}`,
        label: (label) => sql`${label} = ANY (r.labels)`,
        startedBy: equals('started_by'),
        simulator: equals('simulator'),
        strategy: equals('strategy'),
        heuristic: equals('heuristic'),
        security: equals('security'),
        criteria: (has) => sql`(r.criteria IS NOT NULL) = ${has}`,
        redispatch: equals('redispatch'),
        discrepancies: equals('discrepancies'),
        maxWorsening: equals('max_worsening'),
        maxFailures: equals('max_failures'),
        seed: equals('seed'),
        createdAfter: (time) => sql`r.created_at >= ${time}`,
        createdBefore: (time) => sql`r.created_at < ${time}`,
        feasible: (feasible) => sql`coalesce(r.best_feasible, false) = ${feasible}`,
        maxCost: (cost) => sql`r.best_cost <= ${cost}`,
      }),
    ),
  );
}

/** A pattern for this very text. It spells out both cases, since under the C locale PostgreSQL folds only ASCII. */
function inAnyCase(text: string): string {
  const cases = (letter: string): string => `[${letter}${letter.toLowerCase()}${[...letter.toUpperCase()][0]}]`;
  return text.replace(/[!-/:-@[-`{-~]/g, '\\$&').replace(/\P{ASCII}/gu, cases);
}
