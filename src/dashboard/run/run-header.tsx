import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { RunCancelDocument, RunUpdateDocument } from '../generated/operations.js';
import { request } from '../queries/client.js';
import { hasEnded, type Run } from '../queries/runs.js';
import { fullCriteriaLabel } from '../common/criteria-labels.js';
import { Form } from '../common/form.js';
import { formatDateTime } from '../common/format.js';
import { Notices } from '../common/notices.js';
import { investmentLabels, searchMethodLabel, scenarioNames, Status, runTitle } from '../common/run-labels.js';
import { useAction } from '../common/use-action.js';

export function RunHeader({ run, mayWrite, onChanged }: { run: Run; mayWrite: boolean; onChanged: () => void }): VNode {
  const { busy, problems, perform } = useAction();
  const [editing, setEditing] = useState(false);
  const cancel = (): void =>
    perform(async () => (await request(RunCancelDocument, { id: run.id })).runCancel.userErrors);
  const save = (form: HTMLFormElement): void =>
    perform(async () => {
      const field = (name: string): string => String(new FormData(form).get(name)).trim();
      const labels = field('labels')
        .split('\n')
        .map((label) => label.trim());
      const input = { id: run.id, name: field('name') || null, notes: field('notes'), labels: labels.filter(Boolean) };
      const { userErrors } = (await request(RunUpdateDocument, { input })).runUpdate;
      setEditing(userErrors.length > 0);
      onChanged();
      return userErrors;
    });
  return (
    <>
      <header class="heading">
        <div>
          <h1>
            {runTitle(run)} <Status run={run} />{' '}
            {run.labels.map((label) => (
              <span class="status">{label}</span>
            ))}
          </h1>
          <p>
            Run {run.id} · {run.name !== null && `${run.network.name} · ${scenarioNames(run)} · `}
            {[fullCriteriaLabel(run), ...investmentLabels(run)].join(' · ')} · {searchMethodLabel(run)} · seed{' '}
            {run.settings.seed} · {formatDateTime(run.createdAt)}
          </p>
          {run.notes && <p class="notes">{run.notes}</p>}
        </div>
        {mayWrite && (
          <>
            {!hasEnded(run) && (
              <button disabled={busy} onClick={cancel}>
                Cancel run
              </button>
            )}
            <button aria-expanded={editing} onClick={() => setEditing(!editing)}>
              Name and notes
            </button>
            <button onClick={() => (location.hash = `/new/${run.id}`)}>Run again with a change</button>
          </>
        )}
      </header>
      {editing && (
        <Form title="Name and notes" onSubmit={save}>
          <label>
            Run name
            <input name="name" defaultValue={run.name ?? ''} />
          </label>
          <label>
            Notes, which the report shows
            <textarea name="notes" rows={3} defaultValue={run.notes ?? ''} />
          </label>
          <label>
            Labels, one a line
            <textarea name="labels" rows={2} defaultValue={run.labels.join('\n')} />
          </label>
          <button class="primary" disabled={busy}>
            Save
          </button>
        </Form>
      )}
      <Notices notices={problems} />
    </>
  );
}
