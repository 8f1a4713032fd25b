import type { Database } from '../postgres/database.js';

export interface NetworkSize {
  id: number;
  buses: number;
  generators: number;
  corridors: number;
  contingencies: number;
  projects: number;
  links: number;
  compensators: number;
  switchedShunts: number;
  tapChangers: number;
  warnings: number;
  columns: number;
}

/** How many parts of each kind these networks have. Positions have no gaps, so the last of each tells. */
export async function networkSizes({ pool }: Database, ids: readonly number[]): Promise<NetworkSize[]> {
  const count = (table: string): string =>
    `(SELECT coalesce(max(position) + 1, 0) FROM ${table} WHERE network_id = id)`;
  const { rows } = await pool.query<NetworkSize>(
    `SELECT id, ${count('buses')} AS buses, ${count('generators')} AS generators, ${count('corridors')} AS corridors,
       ${count('contingencies')} AS contingencies, ${count('import_warnings')} AS warnings,
       ${count('links')} AS links, ${count('compensators')} AS compensators, ${count('column_readings')} AS columns,
       ${count('switched_shunts')} AS "switchedShunts", ${count('tap_changers')} AS "tapChangers",
       ${count('projects')} AS projects
     FROM unnest($1::int[]) id`,
    [ids],
  );
  return rows;
}
