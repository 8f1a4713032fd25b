import type { VNode } from 'preact';
import { formatNumber } from '../common/format.js';
import { elementLabel, quantityLabel } from '../run/labels.js';
import type { AdditionComparison } from './comparison.js';

export function ComparisonTable({ pairs }: { pairs: AdditionComparison[] }): VNode {
  return (
    <div class="scroll">
      <table>
        <thead>
          <tr>
            <th>Where</th>
            <th>A builds</th>
            <th>B builds</th>
            <th class="number">Cost of B less A</th>
          </tr>
        </thead>
        <tbody>
          {pairs.map(({ place, a, b, more }) => {
            const dearer = (b?.cost ?? 0) - (a?.cost ?? 0);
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
