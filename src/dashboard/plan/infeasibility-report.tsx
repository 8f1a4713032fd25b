import type { VNode } from 'preact';
import type { Findings } from '../queries/assessment.js';
import type { UnmendableCase } from '../queries/runs.js';
import type { Problem } from '../queries/subject.js';
import { formatCount, formatNumber } from '../common/format.js';
import { CaseLink, type ShowCase } from './case-link.js';
import { shortListOf, type Violation, violationsOf } from './violations.js';

const SHORT_LIST = 5;

const WHY: Record<NonNullable<Violation['reason']>, string> = {
  NO_CANDIDATE: 'No candidate helps',
  NOT_ENOUGH: 'Even with all the candidates that help',
  CONFLICT: 'Can be mended alone, but not with the other cases',
  EARLIEST_YEAR: 'Mended later, by projects that may not come sooner',
};

/** What a search has to say of its best plan, if that is not feasible. */
export interface Shortfall {
  title: string;
  unmendable: UnmendableCase[];
  /** Given whether the plan violates more than the search gave up. */
  explain: (othersRemain: boolean) => string;
}

interface Props {
  problem: Problem;
  findings: Findings;
  title: string;
  shortfall?: Shortfall;
  onShow: ShowCase;
  onShowAll: () => void;
}

/** Why a plan is not feasible, the gravest first, and what would accept it. */
export function InfeasibilityReport({ problem, findings, title, shortfall, onShow, onShowAll }: Props): VNode {
  const { cases, violated, suggestedWaivers } = findings;
  const { criteria } = problem.settings;
  const violations = violationsOf(findings, shortfall?.unmendable ?? []);
  return (
    <section class="card infeasible">
      <header>
        <h2>{shortfall?.title ?? title}</h2>
      </header>
      <p class="muted">
        {cases.totalCount > 1 &&
          `A limit breaks in ${formatNumber(violated.totalCount)} of ${formatNumber(cases.totalCount)} cases. `}
        {shortfall?.explain(violations.some(({ reason }) => !reason))}
      </p>
      <ol>
        {shortListOf(violations, SHORT_LIST).map(({ where, place, text, reason }) => (
          <li>
            <CaseLink problem={problem} of={where} place={place} onShow={onShow} colon /> {text}.{' '}
            {reason && <span class="status failed">{WHY[reason]}</span>}
          </li>
        ))}
      </ol>
      {violations.length > SHORT_LIST && (
        <button class="plain link" onClick={onShowAll}>
          List all the violations
        </button>
      )}
      {shortfall && criteria && <Waivers given={[criteria.waivers ?? []].flat()} suggested={suggestedWaivers} />}
    </section>
  );
}

function Waivers({ given, suggested }: { given: string[]; suggested: string[] | null }): VNode {
  if (!suggested) return <p class="muted">No waiver would accept this plan: the intact network is in violation.</p>;
  const all = [...given, ...suggested];
  return (
    <details open={all.length <= SHORT_LIST}>
      <summary>
        {formatCount(suggested.length, given.length > 0 ? 'more waiver' : 'waiver')} would accept this plan
      </summary>
      <textarea readOnly aria-label="Waivers for a new run" rows={Math.min(all.length, 8)} value={all.join('\n')} />
    </details>
  );
}
