import type { VNode } from 'preact';
import { COLUMNS } from '../generated/labels.js';
import type { HeadingMappingInput } from '../generated/operations.js';
import type { ImportResult } from '../queries/networks.js';

type Reading = ImportResult['columns'][number];

const IGNORE = 'ignore';
const NOT_READ: Record<Reading['status'], string> = {
  READ: '',
  UNUSED: 'Not needed',
  IGNORED: 'Ignored',
  UNKNOWN: 'Not recognised',
};

interface Props {
  columns: Reading[];
  mappings: HeadingMappingInput[];
  onChange: (mappings: HeadingMappingInput[]) => void;
}

/** What each column of an upload was read as, with the means to have it read otherwise. */
export function ColumnTable({ columns, mappings, onChange }: Props): VNode | null {
  const isOf = (reading: Reading, { file, heading }: HeadingMappingInput): boolean =>
    file === reading.file && heading === reading.heading;
  // A mapping that was refused may end the import before its column is read, and must stay within reach.
  const unread = mappings
    .filter((mapping) => !columns.some((reading) => isOf(reading, mapping)))
    .map(({ file, heading }): Reading => ({
      file: file!,
      heading,
      table: null,
      column: null,
      unit: null,
      status: 'UNKNOWN',
    }));
  const rows = [...columns, ...unread];
  if (rows.length === 0) return null;
  return (
    <div class="scroll long" tabIndex={0} role="region" aria-label="Columns">
      <table class="columns">
        <thead>
          <tr>
            <th>Heading</th>
            <th>Was read as</th>
            <th>Read it as</th>
            <th>In the unit</th>
          </tr>
        </thead>
        <tbody>
          {rows.flatMap((reading, k) => [
            reading.file !== rows[k - 1]?.file && (
              <tr>
                <td colSpan={4}>
                  <strong>{reading.file}</strong> <small>{reading.table ?? 'not read'}</small>
                </td>
              </tr>
            ),
            <Row
              reading={reading}
              mapping={mappings.find((mapping) => isOf(reading, mapping))}
              onChange={(changed) => onChange([...mappings.filter((other) => !isOf(reading, other)), ...changed])}
            />,
          ])}
        </tbody>
      </table>
    </div>
  );
}

function Row({
  reading,
  mapping,
  onChange,
}: { reading: Reading; mapping?: HeadingMappingInput } & Pick<Props, 'onChange'>): VNode {
  const { file, heading, table, column, unit, status } = reading;
  const [chosen, chosenUnit] = [mapping?.ignore ? IGNORE : (mapping?.column ?? ''), mapping?.unit ?? ''];
  const choose = (name: string, inUnit: string): void => {
    if (name === IGNORE) onChange([{ file, heading, ignore: true }]);
    else onChange(name || inUnit ? [{ file, heading, column: name || null, unit: inUnit || null }] : []);
  };
  return (
    <tr>
      <td>{heading}</td>
      <td class={column ? '' : status === 'UNKNOWN' ? 'bad' : 'muted'}>
        {column ?? NOT_READ[status]} {unit && <small>in {unit}</small>}
      </td>
      <td>
        <select
          aria-label={`Read ${heading} of ${file} as`}
          value={chosen}
          onChange={(event) => choose(event.currentTarget.value, chosenUnit)}
        >
          <option value="">By its heading</option>
          <option value={IGNORE}>Ignore it</option>
          {(COLUMNS[table ?? ''] ?? (mapping?.column ? [mapping.column] : [])).map((name) => (
            <option value={name}>{name}</option>
          ))}
        </select>
      </td>
      <td>
        <input
          aria-label={`Unit of ${heading} of ${file}`}
          value={chosenUnit}
          placeholder={unit ?? ''}
          disabled={chosen === IGNORE}
          onInput={(event) => choose(chosen, event.currentTarget.value)}
        />
      </td>
    </tr>
  );
}
