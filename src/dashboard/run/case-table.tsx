import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { CaseOrder } from '../generated/operations.js';
import { type CaseRow, fetchCases, busOrCorridorOf } from '../queries/assessment.js';
import type { Run } from '../queries/runs.js';
import type { Case } from '../queries/solutions.js';
import { formatNumber, formatPercent } from '../common/format.js';
import { ErrorNotice, Placeholder } from '../common/notices.js';
import { Pager } from '../common/pager.js';
import { useFetch } from '../common/use-fetch.js';
import { CaseLink, type ShowCase } from './case-link.js';
import { caseId, limitLabel } from './labels.js';

const ORDERS = {
  WORST: 'Worst first',
  LOADING: 'Highest loading first',
  LOWEST_VOLTAGE: 'Lowest voltage first',
  LOST_LOAD: 'Most lost load first',
};

interface Props {
  run: Run;
  count: number;
  shown: Case;
  onShow: ShowCase;
}

/** The cases of a run's final plan, a page at a time. */
export function CaseTable({ run, count, shown, onShow }: Props): VNode {
  const [choice, setChoice] = useState<{ orderBy: CaseOrder; cursors: string[] }>({ orderBy: 'WORST', cursors: [] });
  const { orderBy, cursors } = choice;
  const id = run.best!.id;
  const { data: cases, error } = useFetch(id, () => fetchCases(id, orderBy, cursors.at(-1)), choice);
  return (
    <section class="card cases">
      <header>
        <h2>
          Cases <span class="muted">{formatNumber(count)}</span>
        </h2>
        <select
          aria-label="Order of cases"
          onChange={(event) => setChoice({ orderBy: event.currentTarget.value as keyof typeof ORDERS, cursors: [] })}
        >
          {Object.entries(ORDERS).map(([value, label]) => (
            <option value={value}>{label}</option>
          ))}
        </select>
      </header>
      <ErrorNotice error={error} />
      {cases && (
        <div class="scroll">
          <table>
            <thead>
              <tr>
                <th>Case</th>
                <th>Verdict</th>
                <th class="number">Loading</th>
                <th class="number">Lowest, pu</th>
                <th class="number">Lost, MW</th>
              </tr>
            </thead>
            <tbody>
              {cases.nodes.map((row) => (
                <tr class={caseId(row) === caseId(shown) ? 'selected' : ''}>
                  <td>
                    <CaseLink run={run} of={row} place={busOrCorridorOf(row.worstLimit ?? {})} onShow={onShow} />
                    <small class="line">{row.worstLimit && limitLabel(row.worstLimit)}</small>
                  </td>
                  <td class="nowrap">{verdictOf(row)}</td>
                  <td class="number">{formatPercent(row.maxLoading)}</td>
                  <td class="number">{row.minVmPu?.toFixed(3) ?? '–'}</td>
                  <td class="number">{formatNumber(row.lostLoadMw)}</td>
                </tr>
              ))}
            </tbody>
          </table>
        </div>
      )}
      {cases && (
        <Pager cursors={cursors} pageInfo={cases.pageInfo} onTurn={(to) => setChoice({ orderBy, cursors: to })} />
      )}
      {!cases && !error && <Placeholder />}
    </section>
  );
}

function verdictOf({ feasible, waived }: CaseRow): VNode {
  if (feasible) return <span class="good">Holds{waived && ', waived'}</span>;
  return waived ? <span class="muted">Fails, waived</span> : <span class="bad">Fails</span>;
}
