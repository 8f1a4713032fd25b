import type { Context } from '../service/context.js';
import { checkNote, checkText, refusal } from '../service/input-checks.js';
import type { Run, Solution } from '../store/generated/index.js';
import { transaction } from '../store/postgres/connections.js';
import { requireRun } from './lookup.js';
import { checkDescription } from './request.js';

/** What is left out stays, and a null clears it. */
export interface RunUpdate {
  name?: string | null;
  notes?: string | null;
  labels?: readonly string[] | null;
}

export async function updateRun(context: Context, id: number, { name, notes, labels }: RunUpdate): Promise<Run> {
  checkDescription({ name, labels });
  checkNote(notes, 'notes');
  const data = {
    name,
    notes: notes === '' ? null : notes,
    labels: labels === undefined ? labels : [...new Set(labels)],
  };
  await context.database.prisma.run.updateMany({ where: { id }, data });
  return requireRun(context, id);
}

export interface NewApproval {
  /** `recordedBy` by default. */
  approvedBy?: string | null;
  /** The name of the caller's API key. */
  recordedBy: string | null;
  note?: string | null;
}

type SolutionKey = Pick<Solution, 'runId' | 'sequence'>;

/** Marks a plan approved. Who and when are never overwritten. */
export async function approve(
  { database }: Context,
  { runId, sequence }: SolutionKey,
  given: NewApproval,
): Promise<void> {
  const { recordedBy, note } = given;
  const approvedBy = given.approvedBy ?? recordedBy;
  if (approvedBy === null) throw refusal('Say who approves the plan in approvedBy.', 'approvedBy');
  checkText(approvedBy, 'approvedBy');
  checkNote(note, 'note');
  await transaction(database.writePool, async (client) => {
    // This waits for any pruning or deletion, holds the next one off, and tells the workers to store the plan's flows.
    await client.query('UPDATE runs SET evaluations = evaluations WHERE id = $1', [runId]);
    const { rows } = await client.query<{ by: string | null; at: Date }>(
      `SELECT approved_by AS by, approved_at AS at FROM solutions LEFT JOIN approvals USING (run_id, sequence)
       WHERE run_id = $1 AND sequence = $2`,
      [runId, sequence],
    );
    const id = `${runId}-${sequence}`;
    if (rows.length === 0) throw refusal(`There is no solution "${id}".`, 'id');
    const [{ by, at }] = rows;
    if (by !== null) throw refusal(`Solution ${id} was already approved by ${by} at ${at.toISOString()}.`, 'id');
    await client.query(
      'INSERT INTO approvals (run_id, sequence, approved_by, recorded_by, note) VALUES ($1, $2, $3, $4, $5)',
      [runId, sequence, approvedBy, recordedBy, note || null],
    );
  });
}

export async function withdrawApproval({ database }: Context, { runId, sequence }: SolutionKey): Promise<void> {
  const { count } = await database.prisma.approval.deleteMany({ where: { runId, sequence } });
  if (count === 0) throw refusal(`Solution ${runId}-${sequence} is not approved.`, 'id');
  await database.writePool.query(
    `DELETE FROM solved_plans d WHERE run_id = $1 AND sequence = $2
       AND NOT EXISTS (SELECT FROM runs WHERE id = d.run_id AND best_sequence = d.sequence)`,
    [runId, sequence],
  );
}
