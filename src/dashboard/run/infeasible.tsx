import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Findings, Unmendable } from '../queries/findings.js';
import type { Run } from '../queries/runs.js';
import { counted, figure } from '../common/format.js';
import { CaseLink, type Show } from './case-link.js';
import { shortfallsOf } from './shortfalls.js';

const SHORT_LIST = 5;

const WHY: Record<Unmendable['reason'], string> = {
  NO_CANDIDATE: 'No candidate helps',
  NOT_ENOUGH: 'Even with all the candidates that help',
  CONFLICT: 'Can be mended alone, but not with the other cases',
};

interface Props {
  run: Run;
  findings: Findings;
  onShow: Show;
}

/** Why a run's best plan is not feasible, the gravest first, and what would accept it. */
export function Infeasible({ run, findings, onShow }: Props): VNode {
  const [whole, setWhole] = useState(false);
  const { cases, violated, suggestedWaivers, unmendableCases: unmendable } = findings;
  const shortfalls = shortfallsOf(findings, unmendable.nodes);
  const othersRemain = shortfalls.some(({ reason }) => !reason);
  const stopped = run.stopReason !== 'FINISHED' && run.stopReason !== 'INFEASIBLE';
  return (
    <section class="card infeasible">
      <header>
        <h2>No feasible plan was found.</h2>
      </header>
      <p class="muted">
        {cases.totalCount > 1 &&
          `The best one breaks a limit in ${figure(violated.totalCount)} of ${figure(cases.totalCount)} cases. `}
        {unmendable.totalCount > 0 &&
          `The search could not mend ${figure(unmendable.totalCount)}${othersRemain ? '' : ', and planned for the rest'}. `}
        {stopped && othersRemain && 'The run was cut short, so a longer one may do better.'}
      </p>
      <ol>
        {shortfalls.slice(0, whole ? undefined : SHORT_LIST).map(({ where, place, text, reason }) => (
          <li>
            <CaseLink run={run} of={where} place={place} onShow={onShow} />: {text}.{' '}
            {reason && <span class="status failed">{WHY[reason]}</span>}
          </li>
        ))}
      </ol>
      {shortfalls.length > SHORT_LIST && (
        <button class="plain link" aria-expanded={whole} onClick={() => setWhole(!whole)}>
          {whole ? 'Show fewer' : `Show ${figure(shortfalls.length - SHORT_LIST)} more`}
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
      <summary>{counted(suggested.length, given.length > 0 ? 'more waiver' : 'waiver')} would accept this plan</summary>
      <textarea readOnly aria-label="Waivers for a new run" rows={Math.min(all.length, 8)} value={all.join('\n')} />
    </details>
  );
}
