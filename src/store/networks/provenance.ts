import type { SourceFindings } from '../../grid/source-findings.js';
import type { Source } from '../generated/index.js';
import type { Database } from '../postgres/database.js';

export interface Provenance {
  /** `of` names the network, scenario or series that each went into. The oldest comes first. */
  sources: (Pick<Source, 'portal' | 'dataset' | 'fetchedAt' | 'contentHash'> & {
    of: string;
    findings: SourceFindings | null;
  })[];
  warnings: { message: string; file: string | null }[];
}

/** Where a network and these scenarios came from, through all that they were derived from. */
export async function loadProvenance(
  { pool }: Database,
  { networkId, scenarioIds, seriesId }: { networkId: number; scenarioIds: number[]; seriesId: number | null },
): Promise<Provenance> {
  // A refresh owes nothing to the version that it replaces, only to the network that both were laid on.
  const lineage = (table: 'networks' | 'scenarios', start: string): string => `
    ${table}_used AS (
      SELECT id, parent_id, name FROM ${table} WHERE id = ${start}
      UNION SELECT t.id, t.parent_id, t.name FROM ${table} t JOIN ${table}_used u ON t.id = coalesce((
        SELECT ${table === 'networks' ? "coalesce((request->>'baseId')::int, 0)" : '0'} FROM sources
        WHERE ${table.slice(0, -1)}_id = u.id AND request->>'originId' IS NOT NULL LIMIT 1
      ), u.parent_id))`;
  const { rows: sources } = await pool.query<Provenance['sources'][number]>(
    `WITH RECURSIVE ${lineage('networks', '$1')}, ${lineage('scenarios', 'ANY ($2::int[])')}
     SELECT coalesce(n.name, c.name, e.name) AS of, portal, dataset, fetched_at AS "fetchedAt", s.content_hash AS "contentHash", findings
     FROM sources s LEFT JOIN networks_used n ON n.id = s.network_id LEFT JOIN scenarios_used c ON c.id = s.scenario_id
       LEFT JOIN series e ON e.id = s.series_id AND e.id = $3
     WHERE coalesce(n.id, c.id, e.id) IS NOT NULL ORDER BY s.id`,
    [networkId, scenarioIds, seriesId],
  );
  const { rows: warnings } = await pool.query<Provenance['warnings'][number]>(
    `WITH RECURSIVE ${lineage('networks', '$1')}
     SELECT message, file FROM import_warnings JOIN networks_used ON id = network_id
     GROUP BY message, file ORDER BY min(ARRAY[network_id, position])`,
    [networkId],
  );
  return { sources, warnings };
}
