import { makeCorridor, type Network } from '../../grid/network.js';
import { checkProjects } from '../../grid/project-checks.js';
import { makeProject, type Project, type Work } from '../../grid/projects.js';
import { type Draft, placeOf, type SourceRow } from './draft.js';

export interface DraftProject extends Pick<Project, 'key' | 'requires' | 'groups' | 'earliestYear'> {
  origin: SourceRow;
  works: { work: Work; origin: SourceRow }[];
  /** One for each row that has a cost, since their units may differ. */
  costs: { cost: number; costUnit?: string; origin: SourceRow }[];
}

export function draftProject({ works, cost, ...project }: Project, origin: SourceRow): DraftProject {
  return {
    ...structuredClone(project),
    origin,
    works: works.map((work) => ({ work: { ...work }, origin })),
    costs: [{ cost, origin }],
  };
}

/** The network's projects, if it has any. */
export function projectsOf({ projects }: Draft): Pick<Network, 'projects'> {
  if (projects.list.length === 0) return {};
  return {
    projects: projects.list.map(({ works, costs, ...project }) => {
      const sum = costs.reduce((total, { cost }) => total + cost, 0);
      const cost = costs.length > 1 ? Number(sum.toPrecision(15)) : sum;
      return makeProject({ ...project, cost, works: works.map(({ work }) => work) });
    }),
  };
}

/** Reports each fault of the list at its row. */
export function checkProjectList(draft: Draft): void {
  if (draft.projects.list.length === 0) return;
  const network = {
    buses: [],
    generators: [],
    corridors: draft.corridors.list.map(makeCorridor),
    // A faulty cost has been refused at its own row.
    projects: projectsOf(draft).projects!.map((project) => ({ ...project, cost: 0 })),
  };
  for (const { project, work, message } of checkProjects(network)) {
    const drafted = draft.projects.list[project];
    // Its rows have been refused already.
    if (drafted.works.length === 0) continue;
    draft.report.problem(
      work === null ? placeOf(drafted, 'requires') : placeOf(drafted.works[work], 'action'),
      message,
    );
  }
  for (const { key, works } of draft.projects.list) {
    const idle = works.find(({ work }) => 'corridor' in work && !network.corridors[work.corridor].inService);
    const message = 'These projects work on a corridor that is out of service, and do not put it in service';
    if (idle) draft.report.warn(placeOf(idle, 'corridor'), message, key);
  }
}

/** By corridor: the most circuits that projects may add to it. */
export function circuitsOfProjects(works: readonly Work[]): Map<number, number> {
  const added = new Map<number, number>();
  for (const work of works)
    if (work.action === 'ADD') added.set(work.corridor, (added.get(work.corridor) ?? 0) + work.count);
  return added;
}
