import type { VNode } from 'preact';
import { request } from '../queries/client.js';
import { hasEnded, type Run } from '../queries/runs.js';
import { type Addition, JUSTIFICATIONS } from '../queries/solutions.js';
import { figure } from '../common/format.js';
import { Failure } from '../common/notices.js';
import { useLoad } from '../common/use-load.js';
import { placeOf, quantityOf, sentenceOf, violationsOf } from './wording.js';

interface Props {
  run: Run;
  solutionId: string;
  additions: Addition[];
  selected: Addition | null;
  onSelect: (addition: Addition | null) => void;
}

/** What to build, and why. The reasons take a solve of every case for each row, so they wait for the final plan. */
export function BuildList({ run, solutionId, additions, selected, onSelect }: Props): VNode {
  const final = hasEnded(run) && solutionId === run.best?.id;
  const reasons = useLoad(final ? solutionId : null, () => request(JUSTIFICATIONS, { id: solutionId }));
  const reasonFor = ({ kind, key }: Addition): VNode | string => {
    const found = reasons.data?.solution.justifications.find(
      (j) => (kind === 'buses' ? j.bus : j.corridor)?.key === key,
    );
    if (!found) return <span class="muted">{reasons.error ? '–' : final ? 'Solving…' : 'Once the run ends'}</span>;
    if (!found.needed) return <span class="muted">The plan is no worse</span>;
    return sentenceOf(violationsOf(found.without, run).slice(0, 2));
  };
  const dearest = Math.max(...additions.map(({ cost }) => cost)) || 1;

  if (additions.length === 0) return <p class="empty">This plan builds nothing.</p>;
  return (
    <div class="scroll">
      <Failure error={reasons.error} />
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
            const chosen = selected?.kind === addition.kind && selected.key === addition.key;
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
