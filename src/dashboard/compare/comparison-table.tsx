import type { VNode } from 'preact';
import { costHeading, formatNumber } from '../common/format.js';
import { elementLabel, quantityLabel } from '../run/labels.js';
import type { AdditionComparison } from './comparison.js';

interface Props {
  pairs: AdditionComparison[];
  /** Of A's costs, and of B's. Costs in different units have no difference. */
  units: [string | null, string | null];
}

export function ComparisonTable({ pairs, units }: Props): VNode {
  const alike = units[0] === units[1];
  return (
    <div class="scroll">
      <table>
        <thead>
          <tr>
            <th>Where</th>
            <th>A builds</th>
            <th>B builds</th>
            <th class="number">{costHeading('Cost of B less A', alike ? units[0] : null)}</th>
          </tr>
        </thead>
        <tbody>
          {pairs.map(({ place, a, b, more }) => {
            const dearer = alike ? (b?.cost ?? 0) - (a?.cost ?? 0) : 0;
            return (
              <tr class={more ? '' : 'muted'}>
                <td>
                  {elementLabel(place)} <small>{place.detail}</small>
                </td>
                <td class={more < 0 ? 'side-a' : ''}>{a ? quantityLabel(a) : '–'}</td>
                <td class={more > 0 ? 'side-b' : ''}>{b ? quantityLabel(b) : '–'}</td>
                <td class="number">{dearer ? `${dearer > 0 ? '+' : '−'}${formatNumber(Math.abs(dearer))}` : '–'}</td>
              </tr>
            );
          })}
        </tbody>
      </table>
    </div>
  );
}
