import type { VNode } from 'preact';
import { useContext, useState } from 'preact/hooks';
import type { Project } from '../queries/networks.js';
import { formatCost, formatCount, formatNumber } from '../common/format.js';
import { worksLabel } from '../common/work-labels.js';
import { PastRun } from './past-run.js';

const MOST_SHOWN = 50;
const CHOICES = { committed: 'Committed', ruledOut: 'Ruled out' };

type Choice = keyof typeof CHOICES;

/** Commits projects or rules them out. Those chosen stay in sight, and in the form, whatever is searched for. */
export function ProjectChoices({ projects, costUnit }: { projects: Project[]; costUnit: string | null }): VNode {
  const [search, setSearch] = useState('');
  const past = useContext(PastRun)?.settings;
  const [choices, setChoices] = useState(() => {
    const earlier = (Object.keys(CHOICES) as Choice[]).flatMap(
      (choice) => past?.[choice]?.map((key) => [key, choice] as const) ?? [],
    );
    return new Map(earlier.filter(([key]) => projects.some((project) => project.key === key)));
  });
  const choose = (key: string, choice: string): void => {
    const others = [...choices].filter(([other]) => other !== key);
    setChoices(new Map(choice ? [...others, [key, choice as Choice]] : others));
  };
  const words = search.toLowerCase().split(/\s+/);
  const found = projects.filter(({ key, works }) => {
    const text = `${key} ${worksLabel(works)}`.toLowerCase();
    return words.every((word) => text.includes(word));
  });
  return (
    <div class="wide project-choices">
      <label>
        Commit or rule out projects
        <input
          type="search"
          placeholder={`Search ${formatCount(projects.length, 'project')} by name, corridor or bus`}
          value={search}
          onInput={(event) => setSearch(event.currentTarget.value)}
          onKeyDown={(event) => event.key === 'Enter' && event.preventDefault()}
        />
      </label>
      <div class="scroll" role="region" aria-label="Projects">
        <table>
          <tbody>
            {found.slice(0, MOST_SHOWN).map(({ key, works, cost, earliestYear }) => (
              <tr key={key}>
                <td>
                  {key}{' '}
                  <small>
                    {worksLabel(works)}
                    {earliestYear !== null && `, from ${earliestYear}`}
                  </small>
                </td>
                <td class="number">{formatCost(cost, costUnit)}</td>
                <td class="number">
                  <select
                    aria-label={`Choice for ${key}`}
                    value={choices.get(key) ?? ''}
                    onChange={(event) => choose(key, event.currentTarget.value)}
                  >
                    <option value="">Candidate</option>
                    {Object.entries(CHOICES).map(([value, label]) => (
                      <option value={value}>{label}</option>
                    ))}
                  </select>
                </td>
              </tr>
            ))}
          </tbody>
        </table>
        {found.length === 0 && <p class="muted">No project matches.</p>}
        {found.length > MOST_SHOWN && (
          <p class="muted">Search to find the other {formatNumber(found.length - MOST_SHOWN)}.</p>
        )}
      </div>
      <ul aria-label="Projects chosen">
        {[...choices].map(([key, choice]) => (
          <li key={key} class={`status ${choice === 'committed' ? 'completed' : 'failed'}`}>
            <input type="hidden" name={choice} value={key} />
            {CHOICES[choice]}: {key}{' '}
            <button
              type="button"
              class="plain"
              aria-label={`Make ${key} a candidate again`}
              onClick={() => choose(key, '')}
            >
              ×
            </button>
          </li>
        ))}
      </ul>
    </div>
  );
}
