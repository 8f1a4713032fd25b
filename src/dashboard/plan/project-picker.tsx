import type { VNode } from 'preact';
import { fetchProjects } from '../queries/networks.js';
import type { Wanted } from '../queries/solutions.js';
import type { Problem } from '../queries/subject.js';
import { formatCost } from '../common/format.js';
import { useFetch } from '../common/use-fetch.js';
import { worksLabel } from '../common/work-labels.js';

interface Props {
  problem: Problem;
  year: number | null;
  onBuild: (wanted: Wanted) => void;
}

/** Adds one of the network's projects to the plan, in the year shown. Nothing for a network without any. */
export function ProjectPicker({ problem: { network, costUnit }, year, onBuild }: Props): VNode | null {
  const { data: projects } = useFetch(network.id, () => fetchProjects(network.id));
  if (!projects?.length) return null;
  const submit = (event: SubmitEvent): void => {
    event.preventDefault();
    const form = event.currentTarget as HTMLFormElement;
    onBuild({ kind: 'projects', key: String(new FormData(form).get('project')), added: 1, year });
    form.reset();
  };
  return (
    <form class="project-picker" onSubmit={submit}>
      <input name="project" list="projects" required aria-label="Project to try" placeholder="Another project" />
      <datalist id="projects">
        {projects.map(({ key, works, cost }) => (
          <option value={key} label={`${worksLabel(works)}, ${formatCost(cost, costUnit)}`} />
        ))}
      </datalist>
      <button>Try it{year !== null && ` in ${year}`}</button>
    </form>
  );
}
