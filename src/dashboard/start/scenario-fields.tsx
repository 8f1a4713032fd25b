import type { VNode } from 'preact';
import { useContext, useState } from 'preact/hooks';
import type { Scenario } from '../queries/runs.js';
import { PastRun } from './past-run.js';

/** The scenarios to tick, in the order of their years. Those of the past run, or else the first, are ticked until the user chooses. */
export function ScenarioFields({ scenarios }: { scenarios: Scenario[] }): VNode {
  const [chosen, setChosen] = useState<string[] | null>(null);
  const first = scenarios.slice(0, 1).map(({ id }) => id);
  const past = useContext(PastRun)?.scenarios.flatMap(({ id }) => (scenarios.some((one) => one.id === id) ? id : []));
  const ticked = chosen ?? (past?.length ? past : first);
  const dated = scenarios.filter(({ year }) => year !== null).map(({ id }) => id);
  const allYears = dated.every((id) => ticked.includes(id));
  const toggle = (id: string): void =>
    setChosen(ticked.includes(id) ? ticked.filter((one) => one !== id) : [...ticked, id]);
  return (
    <fieldset class="ticks">
      <legend>Scenarios that the plan must serve</legend>
      {[...scenarios]
        .sort((a, b) => (a.year ?? 0) - (b.year ?? 0))
        .map(({ id, name, year }) => (
          <label key={id} class="inline">
            <input
              type="checkbox"
              name="scenario"
              value={id}
              checked={ticked.includes(id)}
              onChange={() => toggle(id)}
            />
            {name}
            {year !== null && <span class="status">{year}</span>}
          </label>
        ))}
      {dated.length > 1 && (
        <label class="inline">
          <input type="checkbox" checked={allYears} onChange={() => setChosen(allYears ? first : dated)} />
          <strong>All years</strong>
        </label>
      )}
    </fieldset>
  );
}
