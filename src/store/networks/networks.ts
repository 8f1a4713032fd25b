import { InputError } from '../../grid/fault.js';
import { type Bus, type Corridor, type Generator, makeBus, makeCorridor, type Network } from '../../grid/network.js';
import type { Scenario } from '../../grid/scenario.js';
import { Table } from '../copy/table.js';
import { transaction } from '../postgres/connections.js';
import type { Database } from '../postgres/database.js';
import { rethrowRefusal } from '../postgres/refusals.js';
import { MAX_VARIABLES } from '../solutions/plan-code.js';
import { insertContingencies, loadContingencies } from './contingencies.js';
import { insertScenario } from './scenarios.js';
import { insertSources, type NewSource } from './sources.js';

export interface NewWarning {
  message: string;
  file?: string | null;
  row?: number | null;
  column?: string | null;
}

const partsOfNetwork = <Row extends object>(name: string, types: Table<Row>['types']): Table<Row> =>
  new Table<Row>(name, 'network_id', types, true);

const BUSES = partsOfNetwork<Bus>('buses', {
  key: 'text',
  name: 'text',
  area: 'text',
  reference: 'boolean',
  inService: 'boolean',
  pdMw: 'double',
  qdMvar: 'double',
  gsMw: 'double',
  bsMvar: 'double',
  baseKv: 'double',
  vminPu: 'double',
  vmaxPu: 'double',
  vmPu: 'double',
  vaDeg: 'double',
  shuntMvar: 'double',
  shuntMaxAdd: 'integer',
  shuntCost: 'double',
  latitude: 'double',
  longitude: 'double',
  monitored: 'boolean',
  emergencyVminPu: 'double',
  emergencyVmaxPu: 'double',
  maxVoltageDropPu: 'double',
  maxVoltageRisePu: 'double',
});
const GENERATORS = partsOfNetwork<Generator>('generators', {
  key: 'text',
  bus: 'integer',
  inService: 'boolean',
  regulating: 'boolean',
  pgMw: 'double',
  qgMvar: 'double',
  pminMw: 'double',
  pmaxMw: 'double',
  qminMvar: 'double',
  qmaxMvar: 'double',
  vsetPu: 'double',
  participation: 'double',
});
const CORRIDORS = partsOfNetwork<Corridor>('corridors', {
  key: 'text',
  fromBus: 'integer',
  toBus: 'integer',
  inService: 'boolean',
  circuits: 'integer',
  maxAdd: 'integer',
  rPu: 'double',
  xPu: 'double',
  bPu: 'double',
  tap: 'double',
  shiftDeg: 'double',
  ratingMva: 'double',
  cost: 'double',
  lengthKm: 'double',
  emergencyRatingMva: 'double',
  monitored: 'boolean',
});
const WARNINGS = partsOfNetwork<NewWarning>('import_warnings', {
  message: 'text',
  file: 'text',
  row: 'integer',
  column: 'text',
});

export interface NewNetwork {
  name: string;
  network: Network;
  scenarios: readonly Scenario[];
  warnings?: readonly NewWarning[];
  sources?: readonly NewSource[];
  /** The network that this is a new version of. */
  parentId?: number | null;
  /** The rule that made its candidates, as plain JSON. */
  candidateRule?: object | null;
}

export interface SavedNetwork {
  networkId: number;
  /** In the order given. */
  scenarioIds: number[];
}

/** Stores a network with its scenarios, all or nothing. */
export async function saveNetwork(database: Database, input: NewNetwork): Promise<SavedNetwork> {
  const { buses, generators, corridors, contingencies = [] } = input.network;
  if (buses.length + corridors.length > MAX_VARIABLES) {
    const message = `A network may have ${MAX_VARIABLES.toLocaleString('en')} buses and corridors together.`;
    throw new InputError([{ message, field: [] }]);
  }
  return transaction(database.writePool, async (client) => {
    const { rows } = await client.query<{ id: number }>(
      'INSERT INTO networks (name, parent_id, candidate_rule) VALUES ($1, $2, $3) RETURNING id',
      [input.name, input.parentId, input.candidateRule && JSON.stringify(input.candidateRule)],
    );
    const networkId = rows[0].id;
    await BUSES.write(client, networkId, buses.map(makeBus));
    await GENERATORS.write(client, networkId, generators);
    await CORRIDORS.write(client, networkId, corridors.map(makeCorridor));
    await insertContingencies(client, networkId, contingencies);
    await WARNINGS.write(client, networkId, input.warnings ?? []);
    await insertSources(client, 'network_id', networkId, input.sources);
    const scenarioIds: number[] = [];
    for (const scenario of input.scenarios) scenarioIds.push(await insertScenario(client, { networkId, scenario }));
    return { networkId, scenarioIds };
  }).catch(rethrowRefusal);
}

/** The network with this id, which must exist. */
export async function loadNetwork(database: Database, id: number): Promise<Required<Network>> {
  const { writePool } = database;
  const buses = await BUSES.read(writePool, id);
  if (buses.length === 0) throw new Error(`There is no network ${id}.`);
  return {
    buses,
    generators: await GENERATORS.read(writePool, id),
    corridors: await CORRIDORS.read(writePool, id),
    contingencies: await loadContingencies(database, id),
  };
}
