import type pg from 'pg';
import { makeProject, makeUprate, type Project, type Work } from '../../grid/projects.js';
import type { Work as StoredWork } from '../generated/index.js';
import type { Loading } from '../postgres/database.js';
import { partsOfNetwork } from './parts.js';

type WorkRow = Omit<StoredWork, 'networkId' | 'position'>;

const PROJECTS = partsOfNetwork<Omit<Project, 'works'>>('projects', {
  key: 'text',
  cost: 'double',
  requires: 'integers',
  groups: 'texts',
  earliestYear: 'integer',
});
const WORKS = partsOfNetwork<Partial<WorkRow>>('works', {
  project: 'integer',
  action: 'text',
  corridor: 'integer',
  bus: 'integer',
  count: 'integer',
  ratingMva: 'double',
  emergencyRatingMva: 'double',
  rPu: 'double',
  xPu: 'double',
  bPu: 'double',
  mvar: 'double',
});

export async function insertProjects(
  client: pg.ClientBase,
  networkId: number,
  projects: readonly Project[],
): Promise<void> {
  const works = projects.flatMap((one, project) => one.works.map((work) => ({ ...work, project })));
  await PROJECTS.write(client, networkId, projects);
  await WORKS.write(client, networkId, works);
}

/** A network's projects, in order. */
export async function loadProjects({ writePool }: Loading, networkId: number): Promise<Project[]> {
  const projects = (await PROJECTS.read(writePool, networkId)).map((row) => makeProject({ ...row, works: [] }));
  for (const row of await WORKS.read(writePool, networkId)) projects[row.project!].works.push(workOf(row));
  return projects;
}

function workOf({ action, corridor, bus, count, mvar, ...figures }: Partial<WorkRow>): Work {
  if (action === 'SHUNT') return { action, bus: bus!, mvar: mvar! };
  if (action === 'ADD' || action === 'RETIRE') return { action, corridor: corridor!, count: count! };
  return makeUprate({ ...figures, corridor: corridor! });
}
