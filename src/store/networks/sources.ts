import type { SourceFindings } from '../../grid/source-findings.js';
import type { Queryable } from '../postgres/connections.js';

/** A file or a portal's dataset that a network, a scenario or a series came from. */
export interface NewSource {
  /** Null for an uploaded file. */
  portal?: string | null;
  /** The portal's dataset, or the file's name. */
  dataset: string;
  /** What was asked of the portal, as plain JSON. */
  request?: object | null;
  /** Now, by default. */
  fetchedAt?: Date;
  /** SHA-256, in hexadecimal. */
  contentHash: string;
  rowCount?: number | null;
  findings?: SourceFindings;
}

export async function insertSources(
  client: Queryable,
  owner: 'network_id' | 'scenario_id' | 'series_id',
  ownerId: number,
  sources: readonly NewSource[] = [],
): Promise<void> {
  for (const [
    position,
    { portal, dataset, request, fetchedAt, contentHash, rowCount, findings },
  ] of sources.entries()) {
    await client.query(
      `INSERT INTO sources (${owner}, position, portal, dataset, request, fetched_at, content_hash, row_count, findings)
       VALUES ($1, $2, $3, $4, $5, coalesce($6, now()), $7, $8, $9)`,
      [
        ownerId,
        position,
        portal,
        dataset,
        request && JSON.stringify(request),
        fetchedAt,
        contentHash,
        rowCount,
        findings && storableJson(findings),
      ],
    );
  }
}

/** A station's name may hold what jsonb cannot. */
function storableJson(value: object): string {
  return JSON.stringify(value, (_, part: unknown) =>
    typeof part === 'string' ? part.replace(/[\0\p{Cs}]/gu, ' ') : part,
  );
}
