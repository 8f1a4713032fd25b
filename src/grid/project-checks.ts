// What a list of projects must keep to, so that every plan that the rules allow makes a network.
import type { Network } from './network.js';
import { circuitChange, type Project, rivalsOf, uprated, withPrerequisites } from './projects.js';

export interface ProjectFault {
  /** Positions in `Network.projects`, and in that project's works unless the fault is the whole project's. */
  project: number;
  work: number | null;
  message: string;
}

/** A work on a corridor, by its positions, and the circuits that it adds. */
type Place = { project: number; work: number; change: number };

export function checkProjects({ projects = [], corridors }: Network): ProjectFault[] {
  const faults: ProjectFault[] = [];
  const name = (project: number): string => `"${projects[project].key}"`;
  const needed = projects.map((_, project) => withPrerequisites(projects, project));
  const rivals = rivalsOf(projects);
  const exclude = (a: number, b: number): boolean =>
    needed[a].some((one) => rivals[one].some((rival) => needed[b].includes(rival)));

  projects.forEach(({ requires, cost, works }, project) => {
    if (!(cost >= 0 && cost < Infinity))
      faults.push({ project, work: null, message: `Project ${name(project)} must cost 0 or more, not ${cost}.` });
    if (works.length === 0) faults.push({ project, work: null, message: `Project ${name(project)} does nothing.` });
    const circle = requires.some((required) => needed[required].includes(project)) && circleFrom(projects, project);
    const first = needed[project].find((one) => rivals[one].some((rival) => needed[project].includes(rival)));
    if (circle && project === Math.min(...circle)) {
      const message = `The prerequisites go round in a circle: ${[...circle, project].map(name).join(' requires ')}.`;
      faults.push({ project, work: null, message });
    } else if (first !== undefined) {
      const second = rivals[first].find((rival) => needed[project].includes(rival))!;
      const message =
        `Project ${name(project)} can never be built: that takes both ${name(first)} and ${name(second)}, ` +
        'and they are in one group.';
      faults.push({ project, work: null, message });
    }
  });

  for (const [corridor, places] of placesOf(projects, 'UPRATE')) {
    const { key } = corridors[corridor];
    places.forEach((place, k) => {
      const work = projects[place.project].works[place.work];
      const after = work.action === 'UPRATE' ? uprated(corridors[corridor], work) : corridors[corridor];
      if (after.xPu === 0 && corridors[corridor].xPu !== 0)
        faults.push({
          project: place.project,
          work: place.work,
          message: `Project ${name(place.project)} leaves "${key}" without reactance.`,
        });
      const other = places.slice(0, k).find(({ project }) => !exclude(project, place.project))?.project;
      if (other === undefined) return;
      const message =
        other === place.project
          ? `Project ${name(other)} uprates corridor "${key}" twice.`
          : `Projects ${name(other)} and ${name(place.project)} both uprate corridor "${key}". Give them the same group.`;
      faults.push({ project: place.project, work: place.work, message });
    });
  }

  for (const [corridor, places] of placesOf(projects, 'RETIRE')) {
    const { key, circuits } = corridors[corridor];
    const left = (chosen: Place[]): number =>
      [...new Set(chosen.flatMap(({ project }) => needed[project]))]
        .flatMap((project) => projects[project].works)
        .reduce(
          (sum, work) => sum + ('corridor' in work && work.corridor === corridor ? circuitChange(work) : 0),
          circuits,
        );
    const found = retiringTooMany(places, [], left, exclude);
    if (!found) continue;
    const names = [...new Set(found.map(({ project }) => name(project)))];
    const who = names.length === 1 ? `Project ${names[0]} retires` : `Projects ${names.join(' and ')} together retire`;
    const remedy = names.length === 1 ? '' : ' If they are alternatives, give them the same group.';
    const message = `${who} more circuits of corridor "${key}" than the ${circuits} that it has.${remedy}`;
    const { project, work } = found.at(-1)!;
    faults.push({ project, work, message });
  }
  return faults;
}

/** The shortest chain of prerequisites that leads from a project back to it. There must be one. */
function circleFrom(projects: readonly Project[], start: number): number[] {
  const chains = new Map([[start, [start]]]);
  for (const [project, chain] of chains) {
    if (projects[project].requires.includes(start)) return chain;
    for (const next of projects[project].requires) if (!chains.has(next)) chains.set(next, [...chain, next]);
  }
  return [start];
}

/** By corridor. */
function placesOf(projects: readonly Project[], action: 'UPRATE' | 'RETIRE'): Map<number, Place[]> {
  const places = new Map<number, Place[]>();
  projects.forEach(({ works }, project) =>
    works.forEach((one, work) => {
      if (one.action === action)
        places.set(one.corridor, [...(places.get(one.corridor) ?? []), { project, work, change: circuitChange(one) }]);
    }),
  );
  return places;
}

/** Retirements that may be built together, and leave fewer than no circuits. One that does so alone comes first. */
function retiringTooMany(
  open: Place[],
  chosen: Place[],
  left: (chosen: Place[]) => number,
  exclude: (a: number, b: number) => boolean,
): Place[] | null {
  const last = open.find((place) => left([...chosen, place]) < 0);
  if (last) return [...chosen, last];
  for (const [k, place] of open.entries()) {
    const rest = open.slice(k + 1).filter(({ project }) => !exclude(project, place.project));
    const fewest = rest.reduce((circuits, { change }) => circuits + change, left([...chosen, place]));
    const found = fewest < 0 && retiringTooMany(rest, [...chosen, place], left, exclude);
    if (found) return found;
  }
  return null;
}
