import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { CaseOrder } from '../../generated/operations.js';
import { type CaseRow, fetchCases, busOrCorridorOf } from '../../queries/assessment.js';
import type { Case } from '../../queries/solutions.js';
import { type Problem, type Subject, subjectId } from '../../queries/subject.js';
import { formatNumber, formatPercent } from '../../common/format.js';
import { Placeholder } from '../../common/notices.js';
import { Pager } from '../../common/pager.js';
import { SortHeading } from '../../common/sort-heading.js';
import { useFetch } from '../../common/use-fetch.js';
import { CaseLink, type ShowCase } from '../case-link.js';
import { caseId, limitLabel } from '../labels.js';

const HEADINGS: Record<CaseOrder, [label: string, order: 'ascending' | 'descending']> = {
  AS_LISTED: ['Case', 'ascending'],
  WORST: ['Verdict', 'descending'],
  LOADING: ['Loading', 'descending'],
  LOWEST_VOLTAGE: ['Lowest, pu', 'ascending'],
  LOST_LOAD: ['Lost, MW', 'descending'],
};

interface Props {
  problem: Problem;
  subject: Subject;
  shown: Case;
  onShow: ShowCase;
}

/** A plan's cases, a page at a time. */
export function CaseTable({ problem, subject, shown, onShow }: Props): VNode {
  const [choice, setChoice] = useState<{ orderBy: CaseOrder; cursors: string[] }>({ orderBy: 'WORST', cursors: [] });
  const { orderBy, cursors } = choice;
  const { data: cases, error } = useFetch(
    subjectId(subject),
    () => fetchCases(subject, orderBy, cursors.at(-1)),
    choice,
  );
  if (!cases || error) return <Placeholder error={error} />;
  return (
    <>
      <div class="scroll long">
        <table>
          <thead>
            <tr>
              {Object.entries(HEADINGS).map(([name, [label, order]], column) => (
                <SortHeading
                  label={label}
                  numeric={column > 1}
                  order={name === orderBy ? order : undefined}
                  onSort={() => setChoice({ orderBy: name as CaseOrder, cursors: [] })}
                />
              ))}
            </tr>
          </thead>
          <tbody>
            {cases.nodes.map((row) => (
              <tr class={caseId(row) === caseId(shown) ? 'selected' : ''}>
                <td>
                  <CaseLink problem={problem} of={row} place={busOrCorridorOf(row.worstLimit ?? {})} onShow={onShow} />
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
      <Pager cursors={cursors} pageInfo={cases.pageInfo} onTurn={(to) => setChoice({ orderBy, cursors: to })} />
    </>
  );
}

function verdictOf({ feasible, waived }: CaseRow): VNode {
  if (feasible) return <span class="good">Holds{waived && ', waived'}</span>;
  return waived ? <span class="muted">Fails, waived</span> : <span class="bad">Fails</span>;
}
