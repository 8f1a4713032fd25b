import { type Profile, type Series, summarizeProfile, summarizeSeries } from '../../grid/series/series.js';
import { insertSources, type NewSource } from '../networks/sources.js';
import { type Queryable, transaction } from '../postgres/connections.js';
import type { Database } from '../postgres/database.js';
import { requireRoomFor } from '../postgres/disk-space.js';
import { rethrowRefusal } from '../postgres/refusals.js';

export interface NewSeries {
  networkId: number;
  name: string;
  series: Series;
  warnings: readonly object[];
  sources: readonly NewSource[];
}

/** Stores a series, all or nothing, and gives its id. */
export async function saveSeries(database: Database, input: NewSeries): Promise<number> {
  const { starts, profiles } = input.series;
  const { timeZone, hours, firstHour, lastHour } = summarizeSeries(input.series);
  const times = Array.from(starts, (start) => new Date(start).toISOString());
  await requireRoomFor(database, Float32Array.BYTES_PER_ELEMENT * hours * profiles.length);
  return transaction(database.writePool, async (client) => {
    const { rows } = await client.query<{ id: number }>(
      `INSERT INTO series (network_id, name, time_zone, hours, first_hour, last_hour, starts, warnings)
       VALUES ($1, $2, $3, $4, $5, $6, $7, $8) RETURNING id`,
      [input.networkId, input.name, timeZone, hours, firstHour, lastHour, times, JSON.stringify(input.warnings)],
    );
    const [{ id }] = rows;
    for (const [position, profile] of profiles.entries()) {
      const { quantity, scope, key, minMw, maxMw, energyMwh } = summarizeProfile(profile);
      await client.query(
        `INSERT INTO profiles (series_id, position, quantity, scope, key, min_mw, max_mw, energy_mwh, mw)
         VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9)`,
        [id, position, quantity, scope, key, minMw, maxMw, energyMwh, `{${profile.mw.join()}}`],
      );
    }
    await insertSources(client, 'series_id', id, input.sources);
    return id;
  }).catch(rethrowRefusal);
}

/** The series with this id, which must exist. */
export async function loadSeries(client: Queryable, id: number): Promise<Series> {
  const { starts, timeZone } = await loadStarts(client, id);
  const { rows } = await client.query<Omit<Profile, 'mw'> & { mw: Buffer }>(
    'SELECT quantity, scope, key, array_send(mw) AS mw FROM profiles WHERE series_id = $1 ORDER BY position',
    [id],
  );
  // After its header, the binary form of an array has each value's length in four bytes, and then the value.
  const valuesIn = (bytes: Buffer): Float32Array =>
    Float32Array.from(starts, (_, hour) => bytes.readFloatBE(bytes.length - 8 * (starts.length - hour) + 4));
  return { starts, timeZone, profiles: rows.map((row) => ({ ...row, mw: valuesIn(row.mw) })) };
}

export async function loadStarts(client: Queryable, id: number): Promise<Omit<Series, 'profiles'>> {
  const { rows } = await client.query<{ starts: number[]; timeZone: string | null }>(
    `SELECT time_zone AS "timeZone",
       ARRAY(SELECT 1000 * extract(epoch FROM start)::float8 FROM unnest(starts) AS start ORDER BY 1) AS starts
     FROM series WHERE id = $1`,
    [id],
  );
  return { starts: Float64Array.from(rows[0].starts), timeZone: rows[0].timeZone };
}

/** One profile's MW, from the hour `start` to the one before `end`. */
export async function loadValues(
  client: Queryable,
  { seriesId, position }: { seriesId: number; position: number },
  start: number,
  end: number,
): Promise<number[]> {
  const sql = 'SELECT mw[$3:$4] AS mw FROM profiles WHERE series_id = $1 AND position = $2';
  return (await client.query<{ mw: number[] }>(sql, [seriesId, position, start + 1, end])).rows[0].mw;
}
