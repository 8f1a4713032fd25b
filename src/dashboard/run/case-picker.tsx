import type { VNode } from 'preact';
import type { Run } from '../queries/runs.js';
import type { Case } from '../queries/solutions.js';

interface Props {
  run: Run;
  shown: Case;
  /** The case that binds the final plan. Null until it is known. */
  binding: Case | null;
  onPick: (picked: Case) => void;
}

/** Offers each scenario intact, and the outage that binds. */
export function CasePicker({ run, shown, binding, onPick }: Props): VNode {
  const cases: Case[] = run.scenarios.map((scenario) => ({ scenario, outage: null }));
  if (binding?.outage) cases.push(binding);
  const same = (a: Case, b: Case | null): boolean =>
    a.scenario.id === b?.scenario.id && a.outage?.key === b.outage?.key;
  const label = (one: Case): string =>
    `${one.scenario.name}, ${one.outage ? `one circuit of ${one.outage.key} lost` : 'intact'}`;
  if (cases.length === 1) return <span class="muted">{label(shown)}</span>;
  return (
    <select aria-label="Case shown" onChange={(event) => onPick(cases[event.currentTarget.selectedIndex])}>
      {cases.map((one) => (
        <option selected={same(one, shown)}>
          {label(one)} {same(one, binding) && '(binds)'}
        </option>
      ))}
    </select>
  );
}
