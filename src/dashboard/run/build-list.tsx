import type { VNode } from 'preact';
import { placeIn, type Review } from '../queries/findings.js';
import type { Run } from '../queries/runs.js';
import type { Addition, Place } from '../queries/solutions.js';
import { figure } from '../common/format.js';
import { CaseLink, type Show } from './case-link.js';
import { limitOf, placeOf, quantityOf } from './wording.js';

interface Props {
  run: Run;
  additions: Addition[];
  /** The reasons, or the words that stand in for them. */
  reasons: Review['reasons'] | string;
  selected: Place | null;
  onSelect: (place: Place | null) => void;
  onShow: Show;
}

/** What to build, and why. */
export function BuildList({ run, additions, reasons, selected, onSelect, onShow }: Props): VNode {
  const reasonFor = (addition: Addition): VNode => {
    if (typeof reasons === 'string') return <span class="muted">{reasons}</span>;
    const need = reasons.find((reason) => isAt(placeIn(reason), addition))?.need;
    if (!need) return <span class="muted">The plan is no worse</span>;
    return (
      <span onClick={(event) => event.stopPropagation()}>
        <CaseLink run={run} of={need} place={addition} onShow={onShow} />: {limitOf(need)}
      </span>
    );
  };
  const dearest = Math.max(...additions.map(({ cost }) => cost)) || 1;

  if (additions.length === 0) return <p class="empty">This plan builds nothing.</p>;
  return (
    <div class="scroll long" tabIndex={0} role="region" aria-label="Build list">
      <table class="build-list">
        <thead>
          <tr>
            <th>Where</th>
            <th>Build</th>
            <th class="number">Cost</th>
            <th />
            <th>With one fewer</th>
          </tr>
        </thead>
        <tbody>
          {additions.map((addition) => {
            const chosen = isAt(selected, addition);
            return (
              <tr class={chosen ? 'selected' : ''} onClick={() => onSelect(chosen ? null : addition)}>
                <td>
                  <button class="plain" title="Show on the network" aria-pressed={chosen}>
                    {placeOf(addition)}
                  </button>{' '}
                  <small>{addition.detail}</small>
                </td>
                <td class="nowrap">{quantityOf(addition)}</td>
                <td class="number">{figure(addition.cost)}</td>
                <td class="share">
                  <div style={{ width: `${(100 * addition.cost) / dearest}%` }} />
                </td>
                <td>{reasonFor(addition)}</td>
              </tr>
            );
          })}
        </tbody>
      </table>
    </div>
  );
}

function isAt(place: Place | null, { kind, key }: Place): boolean {
  return place?.kind === kind && place.key === key;
}
