import {
  BusesDocument,
  type BusesQuery,
  CorridorsDocument,
  type NetworkImportMutation,
  ScenariosDocument,
} from '../generated/operations.js';
import { allNodes, request, required } from './client.js';
import type { Scenario } from './runs.js';

export type Bus = NonNullable<BusesQuery['network']>['buses']['nodes'][number];
export type ImportResult = NetworkImportMutation['networkImport'];

export interface Corridor {
  key: string;
  circuits: number;
  /** Positions in `Grid.buses`. */
  from: number;
  to: number;
}

/** As much of a network as it takes to draw it. */
export interface Grid {
  buses: Bus[];
  corridors: Corridor[];
}

export async function fetchGrid(id: string): Promise<Grid> {
  const what = `network ${id}`;
  const [buses, corridors] = await Promise.all([
    allNodes(async (after) => required((await request(BusesDocument, { id, after })).network, what).buses),
    allNodes(async (after) => required((await request(CorridorsDocument, { id, after })).network, what).corridors),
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
  };
}

export async function fetchScenarios(id: string): Promise<Scenario[]> {
  const { network } = await request(ScenariosDocument, { id });
  return required(network, `network ${id}`).scenarios.nodes;
}
