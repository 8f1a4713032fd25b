// The versions that refreshes make of a network or a scenario. Each one's sources name the first import, as `originId`.
import type { Queryable } from '../postgres/connections.js';

export type Refreshed = 'networkId' | 'scenarioId';

export const OWNER_COLUMNS = { networkId: 'network_id', scenarioId: 'scenario_id' } as const;

/** The ids of all the versions of what this is one of, oldest first. Of what came from no portal, it alone. */
export async function versionsOf(client: Queryable, owner: Refreshed, id: number): Promise<number[]> {
  const column = OWNER_COLUMNS[owner];
  const origin = `coalesce((request->>'originId')::int, ${column})`;
  const { rows } = await client.query<{ id: number }>(
    `SELECT DISTINCT ${column} AS id FROM sources
     WHERE ${column} IS NOT NULL AND portal IS NOT NULL
       AND ${origin} = (SELECT ${origin} FROM sources WHERE ${column} = $1 AND portal IS NOT NULL LIMIT 1)
     ORDER BY id`,
    [id],
  );
  return rows.length > 0 ? rows.map((row) => row.id) : [id];
}

export async function latestVersionOf(client: Queryable, owner: Refreshed, id: number): Promise<number> {
  return (await versionsOf(client, owner, id)).at(-1)!;
}
