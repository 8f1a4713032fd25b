import type pg from 'pg';
import type { Context } from '../service/context.js';
import { checkText, isId, refusal } from '../service/input-checks.js';
import type { Network } from '../store/generated/index.js';
import { deleteRuns, namesOf } from './remove.js';

/** Throws an `InputError` if there is no such network. */
export async function requireNetwork({ database }: Context, id: number): Promise<Network> {
  const network = isId(id) && (await database.prisma.network.findUnique({ where: { id } }));
  if (!network) throw refusal(`There is no network ${id}.`, 'id');
  return network;
}

/** What is left out stays. Neither is part of a network's content, so its runs keep their problems. */
export async function updateNetwork(
  context: Context,
  id: number,
  { name, archived }: { name?: string | null; archived?: boolean | null },
): Promise<Network> {
  checkText(name, 'name');
  await context.database.writePool.query(
    `UPDATE networks SET name = coalesce($2, name),
       archived_at = CASE WHEN coalesce($3, archived_at IS NOT NULL) THEN coalesce(archived_at, now()) END
     WHERE id = $1`,
    [id, name, archived],
  );
  return requireNetwork(context, id);
}

/** Deletes a network and its scenarios. Its runs and studies go only `withRuns`, and an approved plan never does. */
export async function deleteNetwork(context: Context, id: number, withRuns: boolean): Promise<void> {
  await requireNetwork(context, id);
  async function choose(client: pg.ClientBase): Promise<number[]> {
    // No run, scenario or version can be added to a locked network.
    await client.query('SELECT FROM networks WHERE id = $1 FOR UPDATE', [id]);
    const idsIn = async (rows: string): Promise<number[]> =>
      (await client.query<{ id: number }>(`SELECT id FROM ${rows} = $1 ORDER BY id`, [id])).rows.map((row) => row.id);
    const versions = await idsIn('networks WHERE parent_id');
    if (versions.length > 0) {
      throw refusal(`Network ${id} has later versions: ${namesOf(versions)}. Delete those first, or archive it.`, 'id');
    }
    const runIds = await idsIn('runs WHERE network_id');
    if (runIds.length > 0 && !withRuns) {
      throw refusal(`Network ${id} has runs: ${namesOf(runIds)}. Archive it, or delete it with its runs.`, 'id');
    }
    const users = await idsIn(
      'studies JOIN hourly_studies ON study_id = id WHERE network_id <> $1 AND (SELECT network_id FROM series WHERE id = series_id)',
    );
    if (users.length > 0) {
      throw refusal(
        `Studies of other networks use the series of network ${id}: ${namesOf(users)}. Delete those first.`,
        'id',
      );
    }
    return runIds;
  }
  await deleteRuns(context, choose, async (client) => {
    await client.query('DELETE FROM studies WHERE network_id = $1', [id]);
    await client.query('DELETE FROM scenarios WHERE network_id = $1', [id]);
    await client.query('DELETE FROM networks WHERE id = $1', [id]);
  });
}
