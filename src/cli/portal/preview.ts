import { coerceInputValue, type GraphQLInputObjectType } from 'graphql';
import { counted, formatNumber } from '../../formats/words.js';
import { MATCH_STATUSES, type SourceFindings, tallyOf } from '../../grid/source-findings.js';
import { saveMapping, withSavedMappings } from '../../imports/saved-mappings.js';
import { downloadDatasets } from '../../portals/download-datasets.js';
import { type DatasetPreview, previewDataset, type Sample } from '../../portals/preview.js';
import { type Mapping, mappingOf, type PortalTable } from '../../portals/request.js';
import type { Context } from '../../service/context.js';
import { loadNetwork } from '../../store/networks/networks.js';
import { alignColumns } from '../columns.js';
import { configOf, type ContextFlags, withContext } from '../context.js';
import { findNetwork } from '../network.js';
import { readJsonFile } from '../problem/json-file.js';
import { joinParagraphs } from '../words.js';

export type PreviewFlags = ContextFlags &
  Partial<Record<'table' | 'network' | 'mapping' | 'save', string>> & { json?: boolean };

const ROWS_SHOWN = 5;
const STATIONS_SHOWN = 20;
const CELL_LENGTH = 24;

/** It opens the database only for a stored network or a saved mapping. */
export async function preview(portal: string, dataset: string, flags: PreviewFlags): Promise<void> {
  const isFile = /\.json$/i.test(flags.mapping ?? '');
  const given = {
    ...(isFile && (await readMapping(flags.mapping!))),
    ...mappingOf({ table: flags.table?.toUpperCase() as PortalTable }),
  };
  async function look(context?: Context): Promise<DatasetPreview> {
    const asked = { portal, dataset, ...given };
    const requests =
      context && !isFile ? await withSavedMappings(context, [{ ...asked, mapping: flags.mapping }]) : [asked];
    const network =
      flags.network && (await loadNetwork(context!.database, (await findNetwork(context!, flags.network)).id));
    const [downloaded] = await downloadDatasets(
      (context?.config ?? (await configOf(flags))).portals,
      requests,
      'preview',
    );
    const found = await previewDataset(downloaded, network ? network.buses : []);
    if (flags.save) await saveMapping(context!, flags.save, found.mapping);
    return found;
  }
  const needsDatabase = flags.network ?? flags.save ?? (!isFile && flags.mapping);
  const found = await (needsDatabase ? withContext(flags, look, { mustExist: !flags.save }) : look());
  console.log(flags.json ? JSON.stringify(found, null, 2) : describePreview(found, flags));
}

/** The file holds the fields of a GraphQL `DatasetInput`, or what `--json` printed. */
async function readMapping(path: string): Promise<Mapping> {
  const json = await readJsonFile(path, 'a mapping in JSON, as "portal preview" prints it');
  const { schema } = await import('../../api/schema.js');
  const fields = {
    portal: '',
    dataset: '',
    ...('data' in json && 'mapping' in json ? (json.mapping as object) : json),
  };
  const input = coerceInputValue(
    fields,
    schema.getType('DatasetInput') as GraphQLInputObjectType,
    (field, _, error) => {
      throw new Error(`${path}: ${field.length > 0 ? `${field.join('.')}: ` : ''}${error.message}`);
    },
  );
  return mappingOf(input as Mapping);
}

function describePreview(
  { data, mapping, proposed, mapped, findings, problems }: DatasetPreview,
  { save }: PreviewFlags,
): string {
  const fields = Object.entries(mapping).map(([name, value]) => {
    const text =
      name === 'columns'
        ? `[\n    ${(value as object[]).map((one) => JSON.stringify(one)).join(',\n    ')}\n  ]`
        : JSON.stringify(value);
    return `  "${name}": ${text}`;
  });
  return joinParagraphs([
    `The dataset has ${counted(data.rowCount, 'row')}.\n${describeSample(data)}`,
    `${proposed ? 'A proposed mapping. Check it, and give it to --mapping as a file' : 'The mapping'}:\n{\n${fields.join(',\n')}\n}`,
    mapped &&
      mapped.rowCount > 0 &&
      `It gives ${counted(mapped.rowCount, 'row')} of ${mapping.table}.\n${describeSample(mapped)}`,
    ...(findings ? describeFindings(findings) : []),
    problems.length > 0 && ['An import would be refused:', ...problems.map(({ message }) => message)].join('\n  '),
    save ? `The mapping is saved as "${save}". Nothing was imported.` : 'Nothing was stored.',
  ]);
}

function describeSample({ columns, rows }: Sample): string {
  const short = (cell: string): string =>
    (cell.length > CELL_LENGTH ? `${cell.slice(0, CELL_LENGTH - 1)}…` : cell).replace(/\s/g, ' ');
  return alignColumns([columns, ...rows.slice(0, ROWS_SHOWN).map((row) => row.map(short))]);
}

function describeFindings({ stations, warnings }: SourceFindings): string[] {
  const notes = warnings.map((message) => `Warning: ${message}`).join('\n');
  if (!stations) return [notes];
  const tallies = MATCH_STATUSES.toReversed().map((status) => {
    const tally = tallyOf(stations, status);
    return [status.toLowerCase(), ...[tally.stations, tally.rows, tally.mw].map((figure) => formatNumber(figure))];
  });
  const shown = stations
    .slice(0, STATIONS_SHOWN)
    .map((one) => [one.station, one.status.toLowerCase(), formatNumber(one.mw), one.buses.join(', ')]);
  return [
    alignColumns([['Match', 'Stations', 'Rows', 'MW'], ...tallies]),
    alignColumns([['Station', 'Match', 'MW', 'Bus'], ...shown]),
    notes,
  ];
}
