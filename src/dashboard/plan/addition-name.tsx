import type { VNode } from 'preact';
import type { Problem } from '../queries/subject.js';
import type { Addition } from '../queries/solutions.js';
import { elementLabel } from './labels.js';

/** A button whose click is handled by the row that holds it. */
export function AdditionName({
  problem,
  addition,
  chosen,
}: {
  problem: Problem;
  addition: Addition;
  chosen: boolean;
}): VNode {
  const committed = addition.kind === 'projects' && problem.settings.committed?.includes(addition.key);
  return (
    <>
      <button class="plain" title="Show on the network" aria-pressed={chosen}>
        {elementLabel(addition)}
      </button>{' '}
      {committed && <span class="status">Committed</span>}
    </>
  );
}
