import type pg from 'pg';
import { decisionCount } from '../../grid/decisions.js';
import { InputError } from '../../grid/fault.js';
import { networkHash } from '../../grid/identity.js';
import {
  type Bus,
  type Corridor,
  type CostPoint,
  type Generator,
  makeBus,
  makeCorridor,
  makeGenerator,
  type Network,
} from '../../grid/network.js';
import type { Scenario } from '../../grid/scenario.js';
import type { ColumnReading } from '../generated/index.js';
import { transaction } from '../postgres/connections.js';
import type { Database, Loading } from '../postgres/database.js';
import { requireRoomFor } from '../postgres/disk-space.js';
import { rethrowRefusal } from '../postgres/refusals.js';
import { MAX_VARIABLES } from '../solutions/plan-code.js';
import { type CaseFile, insertCaseFile } from './case-files.js';
import { insertContingencies, loadContingencies } from './contingencies.js';
import { insertDevices, loadDevices } from './devices.js';
import { partsOfNetwork } from './parts.js';
import { insertProjects, loadProjects } from './projects.js';
import { insertScenario, loadScenarios, scenarioBytes } from './scenarios.js';
import { insertSources, type NewSource } from './sources.js';

export interface NewWarning {
  message: string;
  file?: string | null;
  row?: number | null;
  column?: string | null;
}

/** How one column of an imported table was read. */
export type NewColumnReading = Omit<ColumnReading, 'networkId' | 'position'>;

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
  pCurrentShare: 'double',
  qCurrentShare: 'double',
  pAdmittanceShare: 'double',
  qAdmittanceShare: 'double',
});
type GeneratorRow = Omit<Generator, 'costCurve'> & { curveMw: number[]; curveCostPerHour: number[] };
const GENERATORS = partsOfNetwork<GeneratorRow>('generators', {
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
  regulatedBus: 'integer',
  reactiveShare: 'double',
  mvarPerMw: 'double',
  costPerHour: 'double',
  costPerMwh: 'double',
  costPerMw2h: 'double',
  curveMw: 'doubles',
  curveCostPerHour: 'doubles',
  renewable: 'boolean',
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
const COLUMNS = partsOfNetwork<NewColumnReading>('column_readings', {
  file: 'text',
  heading: 'text',
  table: 'text',
  column: 'text',
  unit: 'text',
  status: 'text',
});

export interface NewNetwork {
  name: string;
  network: Network;
  scenarios: readonly Scenario[];
  warnings?: readonly NewWarning[];
  columns?: readonly NewColumnReading[];
  caseFile?: CaseFile | null;
  sources?: readonly NewSource[];
  /** The network that this is a new version of. */
  parentId?: number | null;
  /** The rule that made its candidates, as plain JSON. */
  candidateRule?: object | null;
}

/** With its index entries. */
const ELEMENT_BYTES = 400;

export interface SavedNetwork {
  networkId: number;
  /** In the order given. */
  scenarioIds: number[];
}

/** A generous guess at the room that it takes. */
export function networkBytes({ network, scenarios, caseFile }: NewNetwork): number {
  const elements = Object.values(network).reduce(
    (sum: number, list) => sum + (Array.isArray(list) ? list.length : 0),
    0,
  );
  return scenarios.reduce(
    (sum, one) => sum + scenarioBytes(one),
    ELEMENT_BYTES * elements + (caseFile?.bytes.length ?? 0),
  );
}

/** Stores a network with its scenarios, all or nothing. */
export async function saveNetwork(database: Database, input: NewNetwork): Promise<SavedNetwork> {
  await requireRoomFor(database, networkBytes(input));
  const hash = networkHash(input.network);
  return transaction(database.writePool, (client) => insertNetwork(client, input, hash)).catch(rethrowRefusal);
}

export async function insertNetwork(
  client: pg.ClientBase,
  input: NewNetwork,
  contentHash: string,
): Promise<SavedNetwork> {
  const {
    buses,
    generators,
    corridors,
    contingencies = [],
    projects = [],
    costUnit,
    operatingCostUnit,
  } = input.network;
  if (decisionCount(input.network) > MAX_VARIABLES) {
    const message = `A network may have ${MAX_VARIABLES.toLocaleString('en')} buses, corridors and projects together.`;
    throw new InputError([{ message, field: [] }]);
  }
  const { rows } = await client.query<{ id: number }>(
    `INSERT INTO networks (name, parent_id, candidate_rule, cost_unit, operating_cost_unit, content_hash)
     VALUES ($1, $2, $3, $4, $5, $6) RETURNING id`,
    [
      input.name,
      input.parentId,
      input.candidateRule && JSON.stringify(input.candidateRule),
      costUnit,
      operatingCostUnit,
      contentHash,
    ],
  );
  const networkId = rows[0].id;
  await BUSES.write(client, networkId, buses.map(makeBus));
  await GENERATORS.write(client, networkId, generators.map(generatorRow));
  await CORRIDORS.write(client, networkId, corridors.map(makeCorridor));
  await insertDevices(client, networkId, input.network);
  await insertContingencies(client, networkId, contingencies);
  await insertProjects(client, networkId, projects);
  await WARNINGS.write(client, networkId, input.warnings ?? []);
  await COLUMNS.write(client, networkId, input.columns ?? []);
  if (input.caseFile) await insertCaseFile(client, networkId, input.caseFile);
  await insertSources(client, 'network_id', networkId, input.sources);
  const scenarioIds: number[] = [];
  for (const scenario of input.scenarios) scenarioIds.push(await insertScenario(client, { networkId, scenario }));
  return { networkId, scenarioIds };
}

/** The network with this id, which must exist. */
export async function loadNetwork(database: Loading, id: number): Promise<Required<Network>> {
  const { writePool } = database;
  const { rows } = await writePool.query('SELECT cost_unit, operating_cost_unit FROM networks WHERE id = $1', [id]);
  if (rows.length === 0) throw new Error(`There is no network ${id}.`);
  return {
    buses: await BUSES.read(writePool, id),
    generators: (await GENERATORS.read(writePool, id)).map(({ curveMw, curveCostPerHour, ...unit }) => ({
      ...unit,
      costCurve: costCurveOf({ curveMw, curveCostPerHour }),
    })),
    corridors: await CORRIDORS.read(writePool, id),
    contingencies: await loadContingencies(database, id),
    projects: await loadProjects(database, id),
    costUnit: rows[0].cost_unit,
    operatingCostUnit: rows[0].operating_cost_unit,
    ...(await loadDevices(database, id)),
  };
}

function generatorRow(unit: Generator): GeneratorRow {
  const points = unit.costCurve ?? [];
  return {
    ...makeGenerator(unit),
    curveMw: points.map(({ mw }) => mw),
    curveCostPerHour: points.map(({ costPerHour }) => costPerHour),
  };
}

export function costCurveOf(row: Pick<GeneratorRow, 'curveMw' | 'curveCostPerHour'>): CostPoint[] | null {
  return row.curveMw.length > 0 ? row.curveMw.map((mw, k) => ({ mw, costPerHour: row.curveCostPerHour[k] })) : null;
}

/** A network, which must exist, with all its scenarios and their ids, oldest first. */
export async function loadWithScenarios(
  database: Loading,
  id: number,
): Promise<{ network: Required<Network>; scenarios: Scenario[]; scenarioIds: number[] }> {
  // The hours that studies have planned on are theirs, and not the network's.
  const { rows } = await database.writePool.query(
    'SELECT id FROM scenarios LEFT JOIN planned_hours ON scenario_id = id WHERE network_id = $1 AND hour IS NULL ORDER BY id',
    [id],
  );
  const scenarioIds = rows.map((row) => row.id);
  return {
    network: await loadNetwork(database, id),
    scenarios: await loadScenarios(database, scenarioIds),
    scenarioIds,
  };
}

export function loadWarnings({ writePool }: Loading, id: number): Promise<Required<NewWarning>[]> {
  return WARNINGS.read(writePool, id) as Promise<Required<NewWarning>[]>;
}

/** How the columns of a network's tables were read. */
export function loadColumnReadings({ writePool }: Loading, id: number): Promise<NewColumnReading[]> {
  return COLUMNS.read(writePool, id);
}
