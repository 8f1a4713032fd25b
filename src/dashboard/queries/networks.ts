import { allNodes, type Connection, type Operation, PAGE_INFO, request } from './client.js';
import { type Named, USER_ERRORS, type UserError } from './runs.js';

export interface Bus {
  key: string;
  name: string | null;
  baseKv: number | null;
  latitude: number | null;
  longitude: number | null;
}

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

type Keyed = { key: string };

export const BUSES: Operation<{ network: { buses: Connection<Bus> } }> = `
  query ($id: ID!, $after: String) {
    network(id: $id) { buses(first: 5000, after: $after) { nodes { key name baseKv latitude longitude } ${PAGE_INFO} } }
  }`;

export const CORRIDORS: Operation<{
  network: { corridors: Connection<{ key: string; circuits: number; fromBus: Keyed; toBus: Keyed }> };
}> = `
  query ($id: ID!, $after: String) {
    network(id: $id) {
      corridors(first: 5000, after: $after) { nodes { key circuits fromBus { key } toBus { key } } ${PAGE_INFO} }
    }
  }`;

export async function loadGrid(id: string): Promise<Grid> {
  const [buses, corridors] = await Promise.all([
    allNodes(async (after) => (await request(BUSES, { id, after })).network.buses),
    allNodes(async (after) => (await request(CORRIDORS, { id, after })).network.corridors),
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

export const CHOICES: Operation<{ simulators: string[]; networks: { nodes: (Named & { createdAt: string })[] } }> = `
  { simulators networks(first: 1000) { nodes { id name createdAt } } }`;

export const SCENARIOS: Operation<{ network: { scenarios: { nodes: Named[] } } }> = `
  query ($id: ID!) { network(id: $id) { scenarios(first: 1000) { nodes { id name } } } }`;

export const SCENARIO_CREATE: Operation<{ scenarioCreate: { scenario: Named | null; userErrors: UserError[] } }> = `
  mutation ($input: ScenarioCreateInput!) { scenarioCreate(input: $input) { scenario { id name } ${USER_ERRORS} } }`;

export interface Imported {
  network: Named | null;
  summary: {
    buses: number;
    corridors: number;
    contingencies: number;
    candidateCorridors: number;
    candidateBuses: number;
  } | null;
  warnings: UserError[];
  userErrors: UserError[];
}

export const NETWORK_IMPORT: Operation<{ networkImport: Imported }> = `
  mutation ($input: NetworkImportInput!) {
    networkImport(input: $input) {
      network { id name }
      summary { buses corridors contingencies candidateCorridors candidateBuses }
      warnings { message file row column }
      ${USER_ERRORS}
    }
  }`;
