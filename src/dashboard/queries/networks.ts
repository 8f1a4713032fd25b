import type { Grid } from '../../drawing/grid-drawing.js';
import {
  BusesDocument,
  CorridorsDocument,
  LinksDocument,
  type NetworkImportMutation,
  ProjectsDocument,
  ScenariosDocument,
} from '../generated/operations.js';
import { allNodes, request, required } from './client.js';
import type { Scenario } from './runs.js';
import { type Work, workOf } from './works.js';

export type ImportResult = NetworkImportMutation['networkImport'];

export interface Project {
  key: string;
  cost: number;
  earliestYear: number | null;
  works: Work[];
}

export async function fetchGrid(id: string): Promise<Grid> {
  const what = `network ${id}`;
  const [buses, corridors, links] = await Promise.all([
    allNodes(async (after) => required((await request(BusesDocument, { id, after })).network, what).buses),
    allNodes(async (after) => required((await request(CorridorsDocument, { id, after })).network, what).corridors),
    allNodes(async (after) => required((await request(LinksDocument, { id, after })).network, what).links),
  ]);
  const positions = new Map(buses.map(({ key }, position) => [key, position]));
  return {
    buses,
    corridors: corridors.map(({ key, circuits, fromBus, toBus }) => ({
      key,
      circuits,
      from: positions.get(fromBus.key)!,
      to: positions.get(toBus.key)!,
    })),
    links: links.map(({ from, to, ...link }) => ({
      ...link,
      from: positions.get(from.bus.key)!,
      to: positions.get(to.bus.key)!,
    })),
  };
}

export async function fetchScenarios(id: string): Promise<Scenario[]> {
  const { network } = await request(ScenariosDocument, { id });
  return required(network, `network ${id}`).scenarios.nodes;
}

export async function fetchProjects(id: string): Promise<Project[]> {
  const projects = await allNodes(
    async (after) => required((await request(ProjectsDocument, { id, after })).network, `network ${id}`).projects,
  );
  return projects.map((project) => ({ ...project, works: project.works.map(workOf) }));
}
