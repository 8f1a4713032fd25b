import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import {
  type DatasetInput,
  MappingSaveDocument,
  NetworkPortalImportDocument,
  ScenarioPortalImportDocument,
} from '../generated/operations.js';
import { request } from '../queries/client.js';
import type { UserError } from '../queries/runs.js';
import { Form } from '../common/form.js';
import { Notices } from '../common/notices.js';
import { useAction } from '../common/use-action.js';

interface Props {
  dataset: DatasetInput;
  /** Blank for a new network. */
  networkId: string;
  /** Why it cannot be imported yet, if it cannot. */
  obstacle: string | null;
  onStored: () => void;
}

/** Imports the dataset as it was previewed, or saves its mapping. */
export function ImportForm({ dataset, networkId, obstacle, onStored }: Props): VNode {
  const { busy, problems, perform } = useAction();
  const [done, setDone] = useState<{ message: string; warnings: UserError[] } | null>(null);
  const { table, columns, where, blanks, join, lines } = dataset;
  const isScenario = networkId !== '' && (table === 'DEMAND' || table === 'DISPATCH');
  const store = (
    form: HTMLFormElement,
    message: string,
    send: (name: string) => Promise<{ warnings?: UserError[]; userErrors: UserError[] }>,
  ): void =>
    perform(async () => {
      setDone(null);
      if (!form.reportValidity()) return [];
      const { warnings = [], userErrors } = await send(String(new FormData(form).get('name')));
      if (userErrors.length === 0) setDone({ message, warnings });
      onStored();
      return userErrors;
    });
  const submit = (form: HTMLFormElement): void =>
    store(form, 'Imported. It can now be chosen under New run.', async (name) => {
      const input = { name, datasets: [dataset] };
      if (!isScenario)
        return (await request(NetworkPortalImportDocument, { input: { ...input, parentId: networkId || null } }))
          .networkPortalImport;
      const year = Number(new FormData(form).get('year')) || null;
      return (await request(ScenarioPortalImportDocument, { input: { ...input, networkId, year } }))
        .scenarioPortalImport;
    });
  const save = (form: HTMLFormElement): void =>
    store(form, 'The mapping is saved.', async (name) => {
      return (
        await request(MappingSaveDocument, { input: { name, table: table!, columns, where, blanks, join, lines } })
      ).mappingSave;
    });
  return (
    <Form title="3. Import" onSubmit={submit}>
      <fieldset>
        <label>
          Name
          <input name="name" required />
        </label>
        {isScenario && (
          <label>
            Year
            <input name="year" type="number" placeholder="Optional" />
          </label>
        )}
      </fieldset>
      {obstacle && <p class="muted">{obstacle}</p>}
      <Notices notices={problems} />
      {done && (
        <p class="notice success" role="status">
          {done.message}
        </p>
      )}
      <Notices notices={done?.warnings ?? []} tone="warning" />
      <div class="actions">
        <button type="button" disabled={busy || !table} onClick={(event) => save(event.currentTarget.form!)}>
          Save the mapping
        </button>
        <button class="primary" disabled={busy || obstacle !== null}>
          Import as a {isScenario ? 'scenario' : networkId ? 'new version' : 'network'}
        </button>
      </div>
    </Form>
  );
}
