import { networkHash, problemIdOf, scenarioHash } from '../../grid/identity.js';
import { snakeCase } from '../../grid/names.js';
import { DEFAULT_SETTINGS } from '../../grid/settings.js';
import { loadNetwork } from '../networks/networks.js';
import { loadScenarios } from '../networks/scenarios.js';
import type { Queryable } from '../postgres/connections.js';
import { settingsOf } from '../runs/run-settings.js';

const BATCH_RUNS = 1000;
const SETTING_FIELDS = Object.keys(DEFAULT_SETTINGS).map((name) => `r.${snakeCase(name)} AS "${name}"`);

/**
 * Gives the networks, scenarios and runs that an earlier version stored the identities that they would get today.
 * A migration cannot, since the declarations that say what counts are not in SQL. It is safe to repeat or interrupt.
 */
export async function identifyStored(client: Queryable): Promise<void> {
  const fill = async (table: string, hash: (id: number) => Promise<string>): Promise<void> => {
    const { rows } = await client.query<{ id: number }>(`SELECT id FROM ${table} WHERE content_hash IS NULL`);
    for (const { id } of rows) {
      await client.query(`UPDATE ${table} SET content_hash = $2 WHERE id = $1`, [id, await hash(id)]);
    }
  };
  await fill('networks', async (id) => networkHash(await loadNetwork({ writePool: client }, id)));
  await fill('scenarios', async (id) => scenarioHash((await loadScenarios({ writePool: client }, [id]))[0]));
  while ((await identifyRuns(client)) === BATCH_RUNS);
}

async function identifyRuns(client: Queryable): Promise<number> {
  const { rows } = await client.query(
    `SELECT r.id, n.content_hash AS network, s.scenarios, ${SETTING_FIELDS.join()}
     FROM runs r JOIN networks n ON n.id = r.network_id, LATERAL (
       SELECT ARRAY(SELECT content_hash FROM run_scenarios JOIN scenarios ON id = scenario_id WHERE run_id = r.id) AS scenarios) s
     WHERE r.problem_id IS NULL AND n.content_hash IS NOT NULL AND array_position(s.scenarios, NULL) IS NULL
     LIMIT ${BATCH_RUNS}`,
  );
  if (rows.length === 0) return 0;
  await client.query(
    'UPDATE runs SET problem_id = given.problem FROM unnest($1::int[], $2::text[]) given (run, problem) WHERE id = given.run',
    [rows.map(({ id }) => id), rows.map((run) => problemIdOf(run.network, run.scenarios, settingsOf(run)))],
  );
  return rows.length;
}
