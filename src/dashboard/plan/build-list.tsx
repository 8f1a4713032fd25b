import type { VNode } from 'preact';
import type { Problem } from '../queries/subject.js';
import { type Addition, inOrder } from '../queries/solutions.js';
import { costHeading, formatNumber } from '../common/format.js';
import { AdditionName } from './addition-name.js';
import type { ShowCase } from './case-link.js';
import { buildLabel, elementLabel } from './labels.js';
import { isLate, Need, needYearOf, type Reasons } from './need.js';
import { isSelected, type Selection } from './selection.js';

interface Props {
  problem: Problem;
  /** The year shown. Null in a run without years. */
  year: number | null;
  /** Those in service by then. */
  additions: Addition[];
  /** Those that the user has taken out of it. */
  dropped: Addition[];
  onToggle: (addition: Addition) => void;
  reasons: Reasons;
  selected: Selection;
  onSelect: (selection: Selection) => void;
  onShow: ShowCase;
}

/** What to build, and why. */
export function BuildList(props: Props): VNode {
  const { problem, year, dropped, reasons, selected, onSelect, onShow, onToggle } = props;
  const additions = inOrder([...props.additions, ...dropped]);
  const dearest = Math.max(...additions.map(({ cost }) => cost)) || 1;
  const dated = year !== null;
  const hasProjects = additions.some(({ kind }) => kind === 'projects');

  if (additions.length === 0) return <p class="empty">This plan builds nothing{dated && ` by ${year}`}.</p>;
  return (
    <div class="scroll long" tabIndex={0} role="region" aria-label="Additions">
      <table class={dated ? 'build-list dated' : 'build-list'}>
        <thead>
          <tr>
            <th>Built</th>
            {dated && <th>Year</th>}
            <th>{hasProjects ? 'Project or place' : 'Where'}</th>
            <th>Build</th>
            <th class="number">{costHeading('Cost', problem.costUnit)}</th>
            {dated ? <th class="number">Present value</th> : <td />}
            {dated && <th class="nowrap">Need year</th>}
            <th>{hasProjects ? 'Without it, or with one fewer' : 'With one fewer'}</th>
          </tr>
        </thead>
        <tbody>
          {additions.map((addition) => {
            const chosen = isSelected(addition, selected);
            const needYear = needYearOf(addition, reasons);
            const built = !dropped.includes(addition);
            return (
              <tr
                key={`${addition.kind} ${addition.key} ${addition.year}`}
                class={chosen ? 'selected' : built ? '' : 'muted'}
                onClick={() => onSelect(chosen ? null : addition)}
              >
                <td onClick={(event) => event.stopPropagation()}>
                  <input
                    type="checkbox"
                    aria-label={`Build ${elementLabel(addition)}${dated ? ` in ${addition.year}` : ''}`}
                    checked={built}
                    onChange={() => onToggle(addition)}
                  />
                </td>
                {dated && <td>{addition.year}</td>}
                <td>
                  <AdditionName problem={problem} addition={addition} chosen={chosen} />{' '}
                  <small>{addition.detail}</small>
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
                  <Need problem={problem} addition={addition} reasons={built ? reasons : 'Taken out'} onShow={onShow} />
                </td>
              </tr>
            );
          })}
        </tbody>
      </table>
    </div>
  );
}
