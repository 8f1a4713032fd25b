import type { Fault } from './fault.js';
import { type Network, positionsByKey } from './network.js';
import { rivalsOf, withPrerequisites } from './projects.js';
import type { Settings } from './settings.js';

/** Checks that the projects which a run commits or rules out exist, and that some plan can keep to that. */
export function checkProjectChoices({ projects = [] }: Network, settings: Settings): Fault[] {
  const faults: Fault[] = [];
  const positions = positionsByKey(projects);
  for (const name of ['committed', 'ruledOut'] as const) {
    settings[name]?.forEach((key, index) => {
      if (!positions.has(key))
        faults.push({ message: `The network has no project "${key}".`, field: [name, `${index}`] });
    });
  }
  if (faults.length > 0 || !settings.committed) return faults;

  const rivals = rivalsOf(projects);
  const earlier = new Set<number>();
  settings.committed.forEach((key, index) => {
    for (const project of withPrerequisites(projects, positions.get(key)!)) {
      const own = projects[project].key;
      const subject = own === key ? `"${key}" is committed` : `The committed "${key}" requires "${own}"`;
      const rival = rivals[project].find((other) => earlier.has(other));
      const field = ['committed', `${index}`];
      if (settings.ruledOut?.includes(own)) faults.push({ message: `${subject}, but that is also ruled out.`, field });
      else if (rival !== undefined)
        faults.push({ message: `${subject}, but so is "${projects[rival].key}" of the same group.`, field });
      earlier.add(project);
    }
  });
  return faults;
}
