import type { VNode } from 'preact';
import { RunCancelDocument } from '../generated/operations.js';
import { download, request } from '../queries/client.js';
import { hasEnded, type Run } from '../queries/runs.js';
import { fetchExportPath } from '../queries/solutions.js';
import { fullCriteriaLabel } from '../common/criteria-labels.js';
import { formatDateTime } from '../common/format.js';
import { Notices } from '../common/notices.js';
import { investmentLabels, searchMethodLabel, scenarioNames, Status, runTitle } from '../common/run-labels.js';
import { useAction } from '../common/use-action.js';

const FORMATS = {
  XLSX: 'Workbook',
  CSV: 'CSV tables',
  MATPOWER: 'MATPOWER case',
  RAW: 'PSS/E RAW',
  GEOJSON: 'GeoJSON',
};

interface Props {
  run: Run;
  /** The scenario that an export applies. */
  scenarioId: string;
  /** Its year, by which the export has what is in service. */
  year: number | null;
  hasCoordinates: boolean;
  mayWrite: boolean;
}

export function RunHeader({ run, scenarioId, year, hasCoordinates, mayWrite }: Props): VNode {
  const { busy, problems, perform } = useAction();
  const cancel = (): void =>
    perform(async () => (await request(RunCancelDocument, { id: run.id })).runCancel.userErrors);
  const save = (menu: HTMLSelectElement): void => {
    const format = menu.value as keyof typeof FORMATS;
    menu.value = '';
    perform(async () => download(await fetchExportPath(run.best!.id, format, scenarioId)));
  };
  return (
    <>
      <header class="heading">
        <div>
          <h1>
            {runTitle(run)} <Status run={run} />
          </h1>
          <p>
            Run {run.id} · {run.name !== null && `${run.network.name} · ${scenarioNames(run)} · `}
            {[fullCriteriaLabel(run), ...investmentLabels(run)].join(' · ')} · {searchMethodLabel(run)} · seed{' '}
            {run.settings.seed} · {formatDateTime(run.createdAt)}
          </p>
        </div>
        {mayWrite && !hasEnded(run) && (
          <button disabled={busy} onClick={cancel}>
            Cancel run
          </button>
        )}
        <select
          aria-label="Export the plan"
          disabled={busy || !run.best}
          onChange={(event) => save(event.currentTarget)}
        >
          <option value="" hidden>
            {year === null ? 'Export the plan' : `Export as of ${year}`}
          </option>
          {Object.entries(FORMATS).map(([format, label]) => (
            <option value={format} disabled={format === 'GEOJSON' && !hasCoordinates}>
              {label}
            </option>
          ))}
        </select>
      </header>
      <Notices notices={problems} />
    </>
  );
}
