import { DECISION_KINDS, decisionCount, type DecisionKind, firstVariable } from '../../grid/decisions.js';
import { planCharacter } from '../solutions/plan-code.js';
import type { Counts } from './element-counts.js';
import { type Sql, sql } from './sql.js';

/** These kinds of addition in the plan of `s`. It is in ascending order, so each kind and year is one stretch of it. */
export function layoutOf(counts: Counts, periods: number, wanted: DecisionKind[]): Sql {
  const escaped = (variable: number): string =>
    `\\U${planCharacter(variable).codePointAt(0)!.toString(16).padStart(8, '0')}`;
  const ranges = (kinds: DecisionKind[]): string[] =>
    Array.from({ length: periods }, (_, period) => period * decisionCount(counts)).flatMap((start) =>
      kinds.flatMap((kind) => {
        const [first, count] = [start + firstVariable(counts, kind), counts[DECISION_KINDS[kind].elements]];
        return count === 0 ? [] : `${escaped(first)}-${escaped(first + count - 1)}`;
      }),
    );
  const kept = ranges(wanted);
  // To pick one stretch is quicker than to drop the others.
  if (kept.length === 1) return sql`coalesce(substring(s.plan FROM ${`[${kept[0]}]+`}::text), '')`;
  return kept.length === 0 ? sql`''::text` : sql`regexp_replace(s.plan, ${`[^${kept.join('')}]+`}::text, '', 'g')`;
}
