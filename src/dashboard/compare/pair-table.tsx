import type { VNode } from 'preact';
import { figure } from '../common/format.js';
import { placeOf, quantityOf } from '../run/wording.js';
import type { Pair } from './pairs.js';

export function PairTable({ pairs }: { pairs: Pair[] }): VNode {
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
                  {placeOf(place)} <small>{place.detail}</small>
                </td>
                <td class={more < 0 ? 'side-a' : ''}>{a ? quantityOf(a) : '–'}</td>
                <td class={more > 0 ? 'side-b' : ''}>{b ? quantityOf(b) : '–'}</td>
                <td class="number">{dearer ? `${dearer > 0 ? '+' : '−'}${figure(Math.abs(dearer))}` : '–'}</td>
              </tr>
            );
          })}
        </tbody>
      </table>
    </div>
  );
}
