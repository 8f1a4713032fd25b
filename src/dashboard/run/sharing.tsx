import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { type ExportFormat, type ReportFormat, SolutionApproveDocument } from '../generated/operations.js';
import { download, request } from '../queries/client.js';
import type { Run } from '../queries/runs.js';
import { type Case, fetchExportPath, fetchReportPath } from '../queries/solutions.js';
import { Form } from '../common/form.js';
import { formatDateTime } from '../common/format.js';
import { Notices } from '../common/notices.js';
import { useAction } from '../common/use-action.js';
import { yearOf } from '../plan/years.js';

const FORMATS: Record<ExportFormat, string> = {
  XLSX: 'Workbook',
  CSV: 'CSV tables',
  MATPOWER: 'MATPOWER case',
  RAW: 'PSS/E RAW',
  GEOJSON: 'GeoJSON',
};

interface Props {
  run: Run;
  /** The one on the page. Null for a plan that is not stored. */
  solutionId: string | null;
  /** An export applies its scenario, and has what is in service by its year. */
  shown: Case;
  hasCoordinates: boolean;
  mayWrite: boolean;
  onChanged: () => void;
  /** What stands before the buttons. */
  children: ComponentChildren;
}

/** Approves, exports and reports the plan that is shown. */
export function Sharing({ run, solutionId, shown, hasCoordinates, mayWrite, onChanged, children }: Props): VNode {
  const { busy, problems, perform } = useAction();
  // A live run's best plan may change while the form is open, so the form keeps the one that it was opened for.
  const [approving, setApproving] = useState<string | null>(null);
  const year = yearOf(shown.scenario, run);
  const disabled = busy || solutionId === null;
  const report = (format: ReportFormat): void =>
    perform(async () => download(await fetchReportPath(solutionId!, format)));
  const save = (menu: HTMLSelectElement): void => {
    const format = menu.value as ExportFormat;
    menu.value = '';
    perform(async () => download(await fetchExportPath(solutionId!, format, shown.scenario.id)));
  };
  const approve = (form: HTMLFormElement): void =>
    perform(async () => {
      const [approvedBy, note] = ['approvedBy', 'note'].map((name) => String(new FormData(form).get(name)));
      const { solutionApprove } = await request(SolutionApproveDocument, {
        input: { id: approving!, approvedBy, note },
      });
      if (solutionApprove.userErrors.length === 0) setApproving(null);
      onChanged();
      return solutionApprove.userErrors;
    });
  return (
    <>
      <div class="toolbar">
        {children}
        {busy && (
          <span class="muted" role="status">
            Working…
          </span>
        )}
        {mayWrite && !run.approvals.some(({ solution }) => solution.id === solutionId) && (
          <button
            disabled={disabled}
            aria-expanded={approving !== null}
            onClick={() => setApproving(approving ? null : solutionId)}
          >
            Approve
          </button>
        )}
        <select aria-label="Export the plan" disabled={disabled} onChange={(event) => save(event.currentTarget)}>
          <option value="" hidden>
            {year === null ? 'Export the plan' : `Export as of ${year}`}
          </option>
          {Object.entries(FORMATS).map(([format, label]) => (
            <option value={format} disabled={format === 'GEOJSON' && !hasCoordinates}>
              {label}
            </option>
          ))}
        </select>
        <button disabled={disabled} onClick={() => report('XLSX')}>
          Report as a workbook
        </button>
        <button class="primary" disabled={disabled} onClick={() => report('HTML')}>
          Report
        </button>
      </div>
      {approving && (
        <Form title={`Approve solution ${approving}`} onSubmit={approve}>
          <p class="muted">
            An approved plan is safe from pruning and deletion. Only an administrator can withdraw the approval.
          </p>
          <label>
            Approved by
            <input name="approvedBy" required />
          </label>
          <label>
            Note
            <input name="note" placeholder="Optional" />
          </label>
          <button class="primary" disabled={busy}>
            Record the approval
          </button>
        </Form>
      )}
      <Notices notices={problems} />
      {run.approvals.map(({ solution, approvedBy, approvedAt, note }) => (
        <p class="notice success">
          {solution.id === solutionId ? 'This plan' : `Solution ${solution.id}`} was approved by {approvedBy} on{' '}
          {formatDateTime(approvedAt)}. {note}
        </p>
      ))}
    </>
  );
}
