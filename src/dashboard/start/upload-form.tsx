import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import {
  type CandidateRuleInput,
  type HeadingMappingInput,
  type UprateRuleInput,
  NetworkImportDocument,
} from '../generated/operations.js';
import { request } from '../queries/client.js';
import type { ImportResult } from '../queries/networks.js';
import { formatCount } from '../common/format.js';
import { Form } from '../common/form.js';
import { Notices } from '../common/notices.js';
import { useAction } from '../common/use-action.js';
import { ColumnTable } from './column-table.js';
import { readFieldGroup, NumberField } from './fields.js';

const DEVICES = {
  links: 'HVDC link',
  compensators: 'compensator',
  switchedShunts: 'switched shunt',
  tapChangers: 'tap changer',
};

export function UploadForm({ onImported }: { onImported: (networkId: string) => void }): VNode {
  const [files, setFiles] = useState<File[]>([]);
  const [imported, setImported] = useState<ImportResult | null>(null);
  const [columns, setColumns] = useState<ImportResult['columns']>([]);
  const [mappings, setMappings] = useState<HeadingMappingInput[]>([]);
  const { busy, problems, perform } = useAction();
  const cases = files.filter(({ name }) => !/\.(con|mon|sub)$|^contab/i.test(name));
  const defaultName = cases.length === 1 ? cases[0].name.replace(/\.\w+$/, '') : 'Network';

  const choose = (chosen: File[]): void => {
    setFiles(chosen);
    setImported(null);
    setColumns([]);
    const kept = (file?: string | null): boolean => chosen.some(({ name }) => file?.startsWith(name));
    setMappings(mappings.filter(({ file }) => kept(file)));
  };

  /** A file of the same name as an earlier one is its new version. */
  const add = (input: HTMLInputElement): void => {
    const added = [...input.files!];
    choose([...files.filter(({ name }) => !added.some((file) => file.name === name)), ...added]);
    input.value = '';
  };

  const submit = (form: HTMLFormElement): void =>
    perform(async () => {
      setImported(null);
      if (files.length === 0) throw new Error('Choose at least one file.');
      const input = {
        name: new FormData(form).get('name')?.toString() || defaultName,
        files: await Promise.all(files.map(async (file) => ({ name: file.name, base64: await base64Of(file) }))),
        candidates: readCandidates(form),
        columns: mappings,
      };
      const { networkImport } = await request(NetworkImportDocument, { input });
      setImported(networkImport);
      setColumns(networkImport.columns);
      if (networkImport.network) onImported(networkImport.network.id);
      return networkImport.userErrors;
    });

  return (
    <Form title="1. Upload a case" onSubmit={submit}>
      <label class="drop">
        <strong>{files.length > 0 ? 'Add more files' : 'Drop files here, or click to choose'}</strong>
        A MATPOWER or PSS/E case, a workbook, or CSV tables. Add projects, forecasts and contingency lists to it,
        together or one by one.
        <input type="file" multiple onChange={(event) => add(event.currentTarget)} />
      </label>
      {files.length > 0 && (
        <ul class="files" aria-label="Files chosen">
          {files.map((file) => (
            <li key={file.name} class="status">
              {file.name}{' '}
              <button
                type="button"
                class="plain"
                aria-label={`Remove ${file.name}`}
                onClick={() => choose(files.filter((other) => other !== file))}
              >
                ×
              </button>
            </li>
          ))}
        </ul>
      )}
      <label>
        Network name
        <input name="name" placeholder={defaultName} />
      </label>
      <fieldset>
        <legend>Candidates, where the files give none</legend>
        <NumberField label="New circuits per corridor" name="candidates.maxAdd" placeholder="3" whole />
        <NumberField label="Cost of a circuit" name="candidates.circuitCost" placeholder="1" />
        <NumberField label="New shunts per bus" name="candidates.shuntMaxAdd" placeholder="3" whole />
        <NumberField label="Cost of a shunt" name="candidates.shuntCost" placeholder="1" />
        <NumberField label="Shunt size, Mvar" name="candidates.shuntMvar" placeholder="By the size of the demand" />
      </fieldset>
      <fieldset>
        <legend>Uprates, as a project for each rated corridor</legend>
        <NumberField label="Factor on its ratings" name="uprate.ratingFactor" placeholder="No uprates" />
        <NumberField label="Cost per circuit, as a share of a new one" name="uprate.costFactor" placeholder="0.5" />
      </fieldset>
      <Notices notices={problems} />
      {imported?.summary && <Summary {...imported.summary} />}
      {imported?.network && !imported.created && (
        <p class="notice info">
          These files were already stored as {imported.network.name}, so its runs share one history.
        </p>
      )}
      <Notices notices={imported?.warnings ?? []} tone="warning" />
      <ColumnTable columns={columns} mappings={mappings} onChange={setMappings} />
      <button class="primary" disabled={busy}>
        {busy ? 'Importing…' : columns.length > 0 ? 'Import again' : 'Import'}
      </button>
    </Form>
  );
}

function readCandidates(form: HTMLFormElement): CandidateRuleInput | null {
  const [rule, uprate] = ['candidates', 'uprate'].map((group) => {
    const filled = Object.entries(readFieldGroup(form, group)).filter(([, value]) => value !== null);
    return filled.length > 0 ? (Object.fromEntries(filled) as object) : null;
  });
  if (!uprate) return rule;
  if (!('ratingFactor' in uprate)) throw new Error('Uprates need a factor on the ratings, such as 1.3.');
  return { ...rule, uprate: uprate as UprateRuleInput };
}

function Summary(summary: NonNullable<ImportResult['summary']>): VNode {
  const { buses, corridors, contingencies, candidateCorridors, candidateBuses, projects } = summary;
  const devices = Object.entries(DEVICES).flatMap(([field, noun]) => {
    const count = summary[field as keyof typeof DEVICES];
    return count > 0 ? formatCount(count, noun) : [];
  });
  const places = candidateCorridors + candidateBuses;
  const none = places + projects === 0;
  return (
    <p class={`notice ${none ? 'warning' : 'success'}`} role="status">
      Imported {formatCount(buses, 'bus', 'buses')} and {formatCount(corridors, 'corridor')}
      {contingencies > 0 && `, with ${formatCount(contingencies, 'listed contingency', 'listed contingencies')}`}.{' '}
      {devices.length > 0 && `It has ${devices.join(', ')}. `}
      {summary.costUnit && `Costs are in ${summary.costUnit}. `}
      {projects > 0 && `${formatCount(projects, 'project')} may be built. `}
      {none && 'Nothing may be built: fill in the candidates and import again.'}
      {places > 0 &&
        `Circuits may be built in ${formatCount(candidateCorridors, 'corridor')}, and shunts at ${formatCount(candidateBuses, 'bus', 'buses')}.`}
    </p>
  );
}

/** Files travel as bytes, so that the server can tell their encoding. */
function base64Of(file: File): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).split(',')[1] ?? '');
    reader.onerror = () => reject(new Error(`${file.name} cannot be read. If it has changed, choose it again.`));
    reader.readAsDataURL(file);
  });
}
