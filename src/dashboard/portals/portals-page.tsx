import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { DatasetPreviewDocument, PortalsDocument, type Table } from '../generated/operations.js';
import { request } from '../queries/client.js';
import { Form } from '../common/form.js';
import { enumLabel } from '../common/format.js';
import { Notices, Placeholder } from '../common/notices.js';
import { useAction } from '../common/use-action.js';
import { useFetch } from '../common/use-fetch.js';
import { ImportForm } from './import-form.js';
import { Choice, type Mapping, MappingEditor } from './mapping-editor.js';
import { MatchReport, type Preview, SampleCard } from './preview-view.js';

const TABLES: Table[] = ['DEMAND', 'CORRIDORS', 'GENERATORS', 'BUSES', 'COORDINATES', 'DISPATCH', 'PROJECTS'];

interface Source {
  portal: string;
  dataset: string;
  table: string;
  networkId: string;
  saved: string;
}

/** Looks at a portal's dataset, tries mappings on it, and imports it once one fits. */
export function PortalsPage({ mayWrite }: { mayWrite: boolean }): VNode {
  const choices = useFetch('portals', () => request(PortalsDocument, {}));
  const [chosen, setChosen] = useState<Source>({ portal: '', dataset: '', table: '', networkId: '', saved: '' });
  const [shown, setShown] = useState<{ source: Source; preview: Preview; mapping: Mapping; look: number } | null>(null);
  const { busy, problems, perform } = useAction();
  if (!choices.data) return <Placeholder error={choices.error} />;
  const { portals, savedMappings, networks } = choices.data;
  const choose = (part: Partial<Source>): void => setChosen({ ...chosen, ...part });
  const look = (source: Source, mapping?: Mapping): void =>
    perform(async () => {
      const { portal, dataset, table, networkId, saved } = source;
      const reading = mapping ?? { table: (table || null) as Table | null, mapping: saved || null };
      const input = { dataset: { portal, dataset, ...reading }, networkId: networkId || null };
      const { preview, userErrors } = (await request(DatasetPreviewDocument, { input })).datasetPreview;
      if (preview) setShown({ source, preview, mapping: preview.mapping, look: (shown?.look ?? 0) + Number(!mapping) });
      return userErrors;
    });
  const heading = (
    <header class="heading">
      <div>
        <h1>Portals</h1>
        <p>See how a dataset would be read. Nothing is stored until you import it.</p>
      </div>
    </header>
  );
  if (!mayWrite || portals.length === 0) {
    const why = mayWrite
      ? 'This server has no portals. Its operator lists them in GRIDWRIGHT_PORTALS_FILE.'
      : 'This API key may only read. A preview needs the write role.';
    return (
      <>
        {heading}
        <p class="notice info">{why}</p>
      </>
    );
  }

  const { preview, mapping, source } = shown ?? {};
  const warnings =
    preview?.findings?.warnings.map((message) => ({ message, file: null, row: null, column: null })) ?? [];
  return (
    <>
      {heading}
      <Form title="1. Choose a dataset" onSubmit={() => look({ ...chosen, portal: chosen.portal || portals[0].name })}>
        <fieldset class="row">
          <Choice
            label="Portal"
            value={chosen.portal || portals[0].name}
            options={portals.map(({ name }) => [name, name])}
            onChange={(portal) => choose({ portal })}
          />
          <label>
            Dataset's id or path
            <input
              required
              value={chosen.dataset}
              onInput={(event) => choose({ dataset: event.currentTarget.value })}
            />
          </label>
          <Choice
            label="For the network"
            value={chosen.networkId}
            options={[['', 'A new one'], ...networks.nodes.map(({ id, name }) => [id, `${name} (${id})`])]}
            onChange={(networkId) => choose({ networkId })}
          />
          <Choice
            label="It holds"
            value={chosen.table}
            options={[['', 'Tell by its headings'], ...TABLES.map((name) => [name, enumLabel(name)])]}
            onChange={(table) => choose({ table })}
          />
          <Choice
            label="Saved mapping"
            value={chosen.saved}
            options={[['', 'None: propose one'], ...savedMappings.nodes.map(({ name }) => [name, name])]}
            onChange={(saved) => choose({ saved })}
          />
        </fieldset>
        <Notices notices={problems} />
        <button class="primary" disabled={busy}>
          {busy ? 'Reading…' : 'Preview'}
        </button>
      </Form>
      {shown && preview && mapping && source && (
        <>
          <SampleCard title="As the portal has it" sample={preview.data} />
          <div class="halves" key={shown.look}>
            <Form
              title={`2. Check the ${preview.proposed ? 'proposed ' : ''}mapping${mapping.table ? `, to ${mapping.table.toLowerCase()}` : ''}`}
              onSubmit={() => look(source, mapping)}
            >
              <MappingEditor
                mapping={mapping}
                headings={preview.data.columns}
                mappable={preview.mappable}
                onChange={(changed) => setShown({ ...shown, mapping: changed })}
              />
              <button disabled={busy}>Try this mapping</button>
            </Form>
            <div class="plan">
              <Notices notices={preview.problems} />
              <Notices notices={warnings} tone="warning" />
              {preview.findings?.match && <MatchReport match={preview.findings.match} />}
              {preview.mapped && preview.mapped.rowCount > 0 && (
                <SampleCard title="As it would be imported" sample={preview.mapped} />
              )}
              <ImportForm
                dataset={{ portal: source.portal, dataset: source.dataset, ...mapping }}
                networkId={source.networkId}
                obstacle={
                  mapping !== preview.mapping
                    ? 'Try the changed mapping first.'
                    : preview.problems.length > 0
                      ? 'Settle the problems above first.'
                      : null
                }
                onStored={choices.reload}
              />
            </div>
          </div>
        </>
      )}
    </>
  );
}
