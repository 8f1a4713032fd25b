import type { VNode } from 'preact';
import type { Problem } from '../queries/subject.js';
import { type Case, intactCase } from '../queries/solutions.js';
import { caseId, caseLabel } from './labels.js';
import { scenariosIn, yearOf } from './years.js';

interface Props {
  problem: Problem;
  shown: Case;
  /** The case that binds the final plan. Null until it is known. */
  binding: Case | null;
  onPick: (picked: Case) => void;
}

/** Offers each scenario of the year shown intact, the contingency that binds, and any other that was chosen from a table. */
export function CasePicker({ problem, shown, binding, onPick }: Props): VNode {
  const offered = [...scenariosIn(yearOf(shown.scenario, problem), problem).map(intactCase), binding ?? shown, shown];
  const cases = new Map(offered.map((one) => [caseId(one), one]));
  if (cases.size === 1) return <span class="muted">{caseLabel(shown, problem)}</span>;
  return (
    <select
      aria-label="Case shown"
      value={caseId(shown)}
      onChange={(event) => onPick(cases.get(event.currentTarget.value)!)}
    >
      {[...cases].map(([id, one]) => (
        <option key={id} value={id}>
          {caseLabel(one, problem)} {binding && id === caseId(binding) && '(binds)'}
        </option>
      ))}
    </select>
  );
}
