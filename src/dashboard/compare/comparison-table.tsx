import type { VNode } from 'preact';
import { costHeading, formatNumber } from '../common/format.js';
import { buildLabel, elementLabel } from '../plan/labels.js';
import { totalOf } from '../plan/years.js';
import type { AdditionComparison } from './comparison.js';
import { delayLabel, scheduleLabel } from './labels.js';

interface Props {
  pairs: AdditionComparison[];
  /** Of A's costs, and of B's. Costs in different units have no difference. */
  units: [string | null, string | null];
}

export function ComparisonTable({ pairs, units }: Props): VNode {
  const alike = units[0] === units[1];
  const dated = pairs.some(({ a, b }) => [...a, ...b].some(({ year }) => year !== null));
  const hasProjects = pairs.some(({ subject }) => subject.kind === 'projects');
  return (
    <div class="scroll" tabIndex={0} role="region" aria-label="Differences">
      <table>
        <thead>
          <tr>
            <th>{hasProjects ? 'Project or place' : 'Where'}</th>
            <th>A builds</th>
            <th>B builds</th>
            <th class="number">
              {costHeading(`${dated ? 'Present value' : 'Cost'} of B less A`, alike ? units[0] : null)}
            </th>
          </tr>
        </thead>
        <tbody>
          {pairs.map(({ subject, a, b, more, delays }) => {
            const dearer = alike ? totalOf(b, 'presentValue') - totalOf(a, 'presentValue') : 0;
            return (
              <tr class={more || delays.length > 0 ? '' : 'muted'}>
                <td>
                  {elementLabel(subject)}{' '}
                  <small>{subject.kind === 'projects' ? buildLabel(subject) : subject.detail}</small>
                </td>
                <td class={more < 0 ? 'side-a' : ''}>{scheduleLabel(a)}</td>
                <td class={more > 0 ? 'side-b' : ''}>
                  {scheduleLabel(b)}
                  {delays.length > 0 && <span class="status caution">{delayLabel(delays)}</span>}
                </td>
                <td class="number">{dearer ? `${dearer > 0 ? '+' : '−'}${formatNumber(Math.abs(dearer))}` : '–'}</td>
              </tr>
            );
          })}
        </tbody>
      </table>
    </div>
  );
}
