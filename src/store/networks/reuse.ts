import { hashOf, networkHash, scenarioHash } from '../../grid/identity.js';
import type { Scenario } from '../../grid/scenario.js';
import { type Queryable, transaction } from '../postgres/connections.js';
import type { Database } from '../postgres/database.js';
import { requireRoomFor } from '../postgres/disk-space.js';
import { LOCKS } from '../postgres/locks.js';
import { rethrowRefusal } from '../postgres/refusals.js';
import { loadCaseFile } from './case-files.js';
import {
  insertNetwork,
  loadColumnReadings,
  loadWarnings,
  loadWithScenarios,
  type NewNetwork,
  type SavedNetwork,
  networkBytes,
} from './networks.js';

/**
 * Stores an import, unless a network that is not archived already holds all of it. An import that differs only in a
 * name, a comment or a warning is stored anew, so that none of those is lost. Its runs still share their problems.
 */
export async function saveOrReuseNetwork(
  database: Database,
  input: NewNetwork,
): Promise<SavedNetwork & { reusedName: string | null }> {
  const hash = networkHash(input.network);
  await requireRoomFor(database, networkBytes(input));
  return transaction(database.writePool, async (client) => {
    await client.query('SELECT pg_advisory_xact_lock($1, hashtext($2))', [LOCKS.networkReuse, hash]);
    const { rows } = await client.query<Pick<NewNetwork, 'name' | 'candidateRule' | 'sources'> & { id: number }>(
      `SELECT n.id, name, candidate_rule AS "candidateRule", (
         SELECT json_agg(json_build_object('dataset', dataset, 'contentHash', content_hash) ORDER BY position)
         FROM sources WHERE network_id = n.id) AS sources
       FROM networks n WHERE content_hash = $1 AND archived_at IS NULL ORDER BY n.id`,
      [hash],
    );
    for (const { id, name } of rows.filter((stored) => originOf(stored) === originOf(input))) {
      const scenarioIds = await scenarioIdsIfHeld(client, id, input);
      if (scenarioIds) return { networkId: id, scenarioIds, reusedName: name };
    }
    return { ...(await insertNetwork(client, input, hash)), reusedName: null };
  }).catch(rethrowRefusal);
}

function originOf({ candidateRule, sources }: Pick<NewNetwork, 'candidateRule' | 'sources'>): string {
  return hashOf({ candidateRule, sources: sources?.map(({ dataset, contentHash }) => [dataset, contentHash]) });
}

/** The ids of the import's scenarios in this network. Null unless that holds them, and all else of the import. */
async function scenarioIdsIfHeld(client: Queryable, id: number, input: NewNetwork): Promise<number[] | null> {
  const database = { writePool: client };
  const { network, scenarios, scenarioIds } = await loadWithScenarios(database, id);
  const stored = {
    network,
    warnings: await loadWarnings(database, id),
    columns: await loadColumnReadings(database, id),
    caseFile: await loadCaseFile(database, id),
  };
  const named = (scenario: Scenario): string => scenarioHash(scenario) + scenario.name;
  const ids = new Map(scenarios.map((scenario, k) => [named(scenario), scenarioIds[k]] as const).reverse());
  const found = input.scenarios.flatMap((scenario) => ids.get(named(scenario)) ?? []);
  return found.length === input.scenarios.length && wholeOf(stored) === wholeOf(input) ? found : null;
}

/** The bytes of a case file are among the sources. But an early version did not keep the file. */
function wholeOf({ network, warnings, columns, caseFile }: Omit<NewNetwork, 'name' | 'scenarios'>): string {
  const notices = warnings?.map(({ message, file, row, column }) => ({ message, file, row, column }));
  return hashOf({ network, notices, columns, caseFile: caseFile?.name });
}
