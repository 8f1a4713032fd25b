import type { VNode } from 'preact';
import { busOrCorridorOf, type ReasonsAndWarnings } from '../queries/assessment.js';
import type { Run } from '../queries/runs.js';
import type { Addition, BusOrCorridor } from '../queries/solutions.js';
import { costHeading, formatNumber } from '../common/format.js';
import { CaseLink, type ShowCase } from './case-link.js';
import { limitLabel, elementLabel, quantityLabel } from './labels.js';

interface Props {
  run: Run;
  additions: Addition[];
  /** The reasons, or the words that stand in for them. */
  reasons: ReasonsAndWarnings['reasons'] | string;
  selected: BusOrCorridor | null;
  onSelect: (place: BusOrCorridor | null) => void;
  onShow: ShowCase;
}

/** What to build, and why. */
export function BuildList({ run, additions, reasons, selected, onSelect, onShow }: Props): VNode {
  const reasonFor = (addition: Addition): VNode => {
    if (typeof reasons === 'string') return <span class="muted">{reasons}</span>;
    const need = reasons.find((reason) => isAt(busOrCorridorOf(reason), addition))?.need;
    if (!need) return <span class="muted">The plan is no worse</span>;
    return (
      <span onClick={(event) => event.stopPropagation()}>
        <CaseLink run={run} of={need} place={addition} onShow={onShow} />: {limitLabel(need)}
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
            <th class="number">{costHeading('Cost', run.costUnit)}</th>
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
                    {elementLabel(addition)}
                  </button>{' '}
                  <small>{addition.detail}</small>
                </td>
                <td class="nowrap">{quantityLabel(addition)}</td>
                <td class="number">{formatNumber(addition.cost)}</td>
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

function isAt(place: BusOrCorridor | null, { kind, key }: BusOrCorridor): boolean {
  return place?.kind === kind && place.key === key;
}
