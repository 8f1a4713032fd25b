import {
  BusesDocument,
  type BusesQuery,
  CorridorsDocument,
  LinksDocument,
  type NetworkImportMutation,
  ProjectsDocument,
  ScenariosDocument,
} from '../generated/operations.js';
import { allNodes, request, required } from './client.js';
import type { Scenario } from './runs.js';
import { type Work, workOf } from './works.js';

export type Bus = NonNullable<BusesQuery['network']>['buses']['nodes'][number];
export type ImportResult = NetworkImportMutation['networkImport'];

export interface Corridor {
  key: string;
  circuits: number;
  /** Positions in `Grid.buses`. */
  from: number;
  to: number;
}

/** An HVDC link. */
export interface Link extends Omit<Corridor, 'circuits'> {
  inService: boolean;
}

export interface Project {
  key: string;
  cost: number;
  earliestYear: number | null;
  works: Work[];
}

/** As much of a network as it takes to draw it. */
export interface Grid {
  buses: Bus[];
  corridors: Corridor[];
  links: Link[];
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
