import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Assessment } from '../queries/assessment.js';
import type { Run } from '../queries/runs.js';
import { formatCost, formatCount, formatNumber } from '../common/format.js';
import { CaseLink, type ShowCase } from './case-link.js';
import { type Violation, violationsOf } from './violations.js';

const SHORT_LIST = 5;

const WHY: Record<NonNullable<Violation['reason']>, string> = {
  NO_CANDIDATE: 'No candidate helps',
  NOT_ENOUGH: 'Even with all the candidates that help',
  CONFLICT: 'Can be mended alone, but not with the other cases',
  EARLIEST_YEAR: 'Mended later, by projects that may not come sooner',
};

interface Props {
  run: Run;
  findings: Assessment;
  onShow: ShowCase;
}

/** Why a run's best plan is not feasible, the gravest first, and what would accept it. */
export function InfeasibilityReport({ run, findings, onShow }: Props): VNode {
  const [whole, setWhole] = useState(false);
  const { cases, violated, suggestedWaivers, unmendableCases: unmendable } = findings;
  const violations = violationsOf(findings, unmendable.nodes);
  const othersRemain = violations.some(({ reason }) => !reason);
  const { maxCost } = run.settings;
  const limited = maxCost !== null && unmendable.nodes.every(({ reason }) => reason === 'MAX_COST');
  const stopped = run.stopReason !== 'FINISHED' && run.stopReason !== 'INFEASIBLE';
  return (
    <section class="card infeasible">
      <header>
        <h2>
          No feasible plan was found
          {maxCost !== null && ` within the cost limit of ${formatCost(maxCost, run.costUnit)}`}.
        </h2>
      </header>
      <p class="muted">
        {cases.totalCount > 1 &&
          `The best one breaks a limit in ${formatNumber(violated.totalCount)} of ${formatNumber(cases.totalCount)} cases. `}
        {limited &&
          `For ${formatCost(run.best?.cost, run.costUnit)} it leaves the least violation that the search found. A higher cost limit may mend the rest. Each element is listed once, in its worst case. `}
        {!limited &&
          unmendable.totalCount > 0 &&
          `The search could not mend ${formatNumber(unmendable.totalCount)}${othersRemain ? '' : ', and planned for the rest'}. `}
        {stopped && othersRemain && 'The run was cut short, so a longer one may do better.'}
      </p>
      <ol>
        {violations.slice(0, whole ? undefined : SHORT_LIST).map(({ where, place, text, reason }) => (
          <li>
            <CaseLink run={run} of={where} place={place} onShow={onShow} />: {text}.{' '}
            {reason && <span class="status failed">{WHY[reason]}</span>}
          </li>
        ))}
      </ol>
      {violations.length > SHORT_LIST && (
        <button class="plain link" aria-expanded={whole} onClick={() => setWhole(!whole)}>
          {whole ? 'Show fewer' : `Show ${formatNumber(violations.length - SHORT_LIST)} more`}
        </button>
      )}
      {run.settings.criteria && <Waivers given={run.settings.criteria.waivers} suggested={suggestedWaivers} />}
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
