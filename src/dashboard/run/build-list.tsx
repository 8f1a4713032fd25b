import type { VNode } from 'preact';
import type { Run } from '../queries/runs.js';
import type { Addition } from '../queries/solutions.js';
import { costHeading, formatNumber } from '../common/format.js';
import { AdditionName } from './addition-name.js';
import type { ShowCase } from './case-link.js';
import { buildLabel } from './labels.js';
import { isLate, Need, needYearOf, type Reasons } from './need.js';
import { isSelected, type Selection } from './selection.js';

interface Props {
  run: Run;
  /** The year shown. Null in a run without years. */
  year: number | null;
  /** Those in service by then. */
  additions: Addition[];
  reasons: Reasons;
  selected: Selection;
  onSelect: (selection: Selection) => void;
  onShow: ShowCase;
}

/** What to build, and why. */
export function BuildList({ run, year, additions, reasons, selected, onSelect, onShow }: Props): VNode {
  const dearest = Math.max(...additions.map(({ cost }) => cost)) || 1;
  const dated = year !== null;
  const hasProjects = additions.some(({ kind }) => kind === 'projects');

  if (additions.length === 0) return <p class="empty">This plan builds nothing{dated && ` by ${year}`}.</p>;
  return (
    <div class="scroll long" tabIndex={0} role="region" aria-label="Build list">
      <table class={dated ? 'build-list dated' : 'build-list'}>
        <thead>
          <tr>
            {dated && <th>Year</th>}
            <th>{hasProjects ? 'Project or place' : 'Where'}</th>
            <th>Build</th>
            <th class="number">{costHeading('Cost', run.costUnit)}</th>
            {dated ? <th class="number">Present value</th> : <th />}
            {dated && <th class="nowrap">Need year</th>}
            <th>{hasProjects ? 'Without it, or with one fewer' : 'With one fewer'}</th>
          </tr>
        </thead>
        <tbody>
          {additions.map((addition) => {
            const chosen = isSelected(addition, selected);
            const needYear = needYearOf(addition, reasons);
            return (
              <tr class={chosen ? 'selected' : ''} onClick={() => onSelect(chosen ? null : addition)}>
                {dated && <td>{addition.year}</td>}
                <td>
                  <AdditionName run={run} addition={addition} chosen={chosen} /> <small>{addition.detail}</small>
                </td>
                <td class={addition.kind === 'projects' ? '' : 'nowrap'}>{buildLabel(addition)}</td>
                <td class="number">{formatNumber(addition.cost)}</td>
                {dated ? (
                  <td class="number">{formatNumber(addition.presentValue)}</td>
                ) : (
                  <td class="share">
                    <div style={{ width: `${(100 * addition.cost) / dearest}%` }} />
                  </td>
                )}
                {dated && (
                  <td class="nowrap">
                    {isLate(addition, reasons) ? (
                      <span class="status failed">{needYear}, built late</span>
                    ) : (
                      (needYear ?? '–')
                    )}
                  </td>
                )}
                <td>
                  <Need run={run} addition={addition} reasons={reasons} onShow={onShow} />
                </td>
              </tr>
            );
          })}
        </tbody>
      </table>
    </div>
  );
}
