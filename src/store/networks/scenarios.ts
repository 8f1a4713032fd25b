import type pg from 'pg';
import { scenarioHash } from '../../grid/identity.js';
import type { AreaScale, BusOverride, CorridorOverride, GeneratorOverride, Scenario } from '../../grid/scenario.js';
import { Table } from '../copy/table.js';
import { type Queryable, transaction } from '../postgres/connections.js';
import type { Database, Loading } from '../postgres/database.js';
import { requireRoomFor } from '../postgres/disk-space.js';
import { rethrowRefusal } from '../postgres/refusals.js';
import { insertSources, type NewSource } from './sources.js';

const AREAS = new Table<AreaScale>('area_scales', 'scenario_id', { area: 'text', demandScale: 'double' });
const BUSES = new Table<BusOverride>('bus_overrides', 'scenario_id', {
  position: 'integer',
  inService: 'boolean',
  pdMw: 'double',
  qdMvar: 'double',
  vminPu: 'double',
  vmaxPu: 'double',
});
const GENERATORS = new Table<GeneratorOverride>('generator_overrides', 'scenario_id', {
  position: 'integer',
  inService: 'boolean',
  pgMw: 'double',
  qgMvar: 'double',
  pminMw: 'double',
  pmaxMw: 'double',
  qminMvar: 'double',
  qmaxMvar: 'double',
  vsetPu: 'double',
});
const CORRIDORS = new Table<CorridorOverride>('corridor_overrides', 'scenario_id', {
  position: 'integer',
  inService: 'boolean',
  ratingMva: 'double',
});

export interface NewScenario {
  networkId: number;
  /** Its scales and overrides must already include the parent's. */
  scenario: Scenario;
  parentId?: number | null;
  sources?: readonly NewSource[];
}

/** With its index entry. */
const OVERRIDE_BYTES = 120;

export function scenarioBytes({ buses, generators, corridors }: Scenario): number {
  return OVERRIDE_BYTES * (buses.length + generators.length + corridors.length);
}

/** Stores a scenario, all or nothing, and gives its id. */
export async function saveScenario(database: Database, input: NewScenario): Promise<number> {
  await requireRoomFor(database, scenarioBytes(input.scenario));
  return transaction(database.writePool, (client) => insertScenario(client, input)).catch(rethrowRefusal);
}

export async function insertScenario(client: pg.ClientBase, input: NewScenario): Promise<number> {
  const { name, year, demandScale, generationScale, ratingScale, areas, buses, generators, corridors } = input.scenario;
  const { rows } = await client.query<{ id: number }>(
    `INSERT INTO scenarios (network_id, parent_id, name, year, demand_scale, generation_scale, rating_scale, hours)
     VALUES ($1, $2, $3, $4, $5, $6, $7, $8) RETURNING id`,
    [input.networkId, input.parentId, name, year, demandScale, generationScale, ratingScale, input.scenario.hours ?? 1],
  );
  const [{ id }] = rows;
  await client.query('UPDATE scenarios SET content_hash = $2 WHERE id = $1', [id, scenarioHash(input.scenario)]);
  await AREAS.write(client, id, areas);
  await BUSES.write(client, id, buses);
  await GENERATORS.write(client, id, generators);
  await CORRIDORS.write(client, id, corridors);
  await insertSources(client, 'scenario_id', id, input.sources);
  return id;
}

/** The scenarios with these ids, in the same order. They must exist. */
export async function loadScenarios(database: Loading, ids: readonly number[]): Promise<Scenario[]> {
  const scenarios: Scenario[] = [];
  for (const id of ids) scenarios.push(await loadScenario(database.writePool, id));
  return scenarios;
}

async function loadScenario(pool: Queryable, id: number): Promise<Scenario> {
  const { rows } = await pool.query(
    `SELECT name, year, hours, demand_scale AS "demandScale", generation_scale AS "generationScale",
       rating_scale AS "ratingScale"
     FROM scenarios WHERE id = $1`,
    [id],
  );
  if (rows.length === 0) throw new Error(`There is no scenario ${id}.`);
  return {
    ...rows[0],
    areas: await AREAS.read(pool, id),
    buses: await BUSES.read(pool, id),
    generators: await GENERATORS.read(pool, id),
    corridors: await CORRIDORS.read(pool, id),
  };
}
