import type { VNode } from 'preact';
import type { ColumnMappingInput, MappingFragment } from '../generated/operations.js';
import { enumLabel } from '../common/format.js';

export type Mapping = Omit<MappingFragment, 'columns'> & { columns: ColumnMappingInput[] };
type Join = NonNullable<Mapping['join']>;
type Lines = NonNullable<Mapping['lines']>;

const JOINS = {
  '': 'No join: they are keys or exact names',
  KEY: 'By key',
  NAME: 'By name',
  NEAREST: 'By nearest coordinates',
  LOOKUP: 'By the list below alone',
};
const LINES = { '': 'The network has them', NAMES: "From the lines' names", END_POINTS: "From the lines' end points" };
const RULES = {
  repeats: ['Several rows of a station', 'REFUSE', 'SUM', 'MAX', 'MEAN', 'FIRST', 'LAST'],
  unmatched: ['A station without a bus', 'REFUSE', 'SKIP'],
  ambiguous: ['A station with several', 'REFUSE', 'SKIP', 'LOWEST_KV', 'HIGHEST_KV', 'ALL'],
};
const NO_JOIN = { lookup: null, maxDistanceKm: null, repeats: null, unmatched: null, ambiguous: null };
const NO_LINES = {
  ...{ toleranceKm: null, frequencyHz: null, typical: null, vminPu: null, vmaxPu: null },
  ...{ transformers: null, transformerMva: null, transformerXPu: null },
};

interface Props {
  mapping: Mapping;
  /** The dataset's. */
  headings: string[];
  mappable: string[];
  onChange: (mapping: Mapping) => void;
}

/** Which of a dataset's columns fills which of the table's, and how its buses are found. */
export function MappingEditor({ mapping, headings, mappable, onChange }: Props): VNode {
  const { table, columns, where, join, lines } = mapping;
  const change = (part: Partial<Mapping>): void => onChange({ ...mapping, ...part });
  const changeColumn = (k: number, part: Partial<ColumnMappingInput> | null): void =>
    change({ columns: columns.flatMap((one, at) => (at !== k ? one : part ? { ...one, ...part } : [])) });
  const free = [...new Set([...mappable, ...(join ? ['latitude', 'longitude'] : []), ...(lines ? ['shape'] : [])])];
  return (
    <>
      <div class="scroll" tabIndex={0} role="region" aria-label="Mapping">
        <table class="columns">
          <thead>
            <tr>
              <th>Column</th>
              <th>From</th>
              <th>In the unit</th>
            </tr>
          </thead>
          <tbody>
            {columns.map(({ column, from, value, unit }, k) => (
              <tr key={column}>
                <td>{column}</td>
                <td>
                  <select
                    aria-label={`Source of ${column}`}
                    value={from ?? ' '}
                    onChange={({ currentTarget: { value } }) =>
                      changeColumn(k, value ? { from: value, value: null } : null)
                    }
                  >
                    {from == null && <option value=" ">Always {value}</option>}
                    <option value="">Leave it out</option>
                    {headings.map((heading) => (
                      <option>{heading}</option>
                    ))}
                  </select>
                </td>
                <td>
                  <input
                    aria-label={`Unit of ${column}`}
                    value={unit ?? ''}
                    onInput={(event) => changeColumn(k, { unit: event.currentTarget.value || null })}
                  />
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      <fieldset>
        <Choice
          label="Fill another column"
          value=""
          options={[
            ['', 'Choose one'],
            ...free.filter((name) => !columns.some(({ column }) => column === name)).map((name) => [name, name]),
          ]}
          onChange={(column) => change({ columns: [...columns, { column, from: headings[0] }] })}
        />
        <Pairs
          label="Only rows with, one a line: column = text"
          pairs={where.map(({ column, equals }) => [column, equals])}
          onChange={(pairs) => change({ where: pairs.map(([column, equals]) => ({ column, equals })) })}
        />
        {table === 'CORRIDORS' && (
          <Choice
            label="Buses"
            value={lines?.buses ?? ''}
            options={Object.entries(LINES)}
            onChange={(buses) =>
              change({ lines: buses ? { ...NO_LINES, ...lines, buses: buses as Lines['buses'] } : null })
            }
          />
        )}
        {lines && (
          <Amount
            label="Frequency, Hz"
            value={lines.frequencyHz}
            usual={50}
            onChange={(frequencyHz) => change({ lines: { ...lines, frequencyHz } })}
          />
        )}
        {lines?.buses === 'END_POINTS' && (
          <Amount
            label="Tolerance, km"
            value={lines.toleranceKm}
            usual={0.5}
            onChange={(toleranceKm) => change({ lines: { ...lines, toleranceKm } })}
          />
        )}
        {(table === 'DEMAND' || table === 'GENERATORS' || table === 'COORDINATES') && (
          <Choice
            label="Find the stations' buses"
            value={join?.by ?? ''}
            options={Object.entries(JOINS)}
            onChange={(by) => change({ join: by ? { ...NO_JOIN, ...join, by: by as Join['by'] } : null })}
          />
        )}
        {join && <JoinFields join={join} onChange={(part) => change({ join: { ...join, ...part } })} />}
      </fieldset>
    </>
  );
}

function JoinFields({ join, onChange }: { join: Join; onChange: (part: Partial<Join>) => void }): VNode {
  return (
    <>
      {join.by === 'NEAREST' && (
        <Amount
          label="Within, km"
          value={join.maxDistanceKm}
          usual={2}
          onChange={(maxDistanceKm) => onChange({ maxDistanceKm })}
        />
      )}
      {Object.entries(RULES).map(([name, [label, ...rules]]) => (
        <Choice
          label={label}
          value={join[name as keyof typeof RULES] ?? 'REFUSE'}
          options={rules.map((rule) => [rule, enumLabel(rule).replace('kv', 'voltage')])}
          onChange={(rule) => onChange({ [name]: rule })}
        />
      ))}
      <Pairs
        label="Known stations, one a line: station = bus"
        pairs={join.lookup?.map(({ station, bus }) => [station, bus]) ?? []}
        onChange={(pairs) => onChange({ lookup: pairs.map(([station, bus]) => ({ station, bus })) })}
      />
    </>
  );
}

export function Choice({
  label,
  value,
  options,
  onChange,
}: {
  label: string;
  value: string;
  options: string[][];
  onChange: (value: string) => void;
}): VNode {
  return (
    <label>
      {label}
      <select value={value} onChange={(event) => onChange(event.currentTarget.value)}>
        {options.map(([key, text]) => (
          <option key={key} value={key}>
            {text}
          </option>
        ))}
      </select>
    </label>
  );
}

function Amount({
  label,
  value,
  usual,
  onChange,
}: {
  label: string;
  value: number | null;
  usual: number;
  onChange: (value: number | null) => void;
}): VNode {
  return (
    <label>
      {label}
      <input
        type="number"
        step="any"
        placeholder={String(usual)}
        defaultValue={value ?? ''}
        onChange={({ currentTarget: { value } }) => onChange(value ? Number(value) : null)}
      />
    </label>
  );
}

function Pairs({
  label,
  pairs,
  onChange,
}: {
  label: string;
  pairs: string[][];
  onChange: (pairs: string[][]) => void;
}): VNode {
  const read = (text: string): string[][] =>
    text.split('\n').flatMap((line) => {
      const [first, ...rest] = line.split('=');
      return line.trim() ? [[first.trim(), rest.join('=').trim()]] : [];
    });
  return (
    <label class="wide">
      {label}
      <textarea
        rows={2}
        defaultValue={pairs.map((pair) => pair.join(' = ')).join('\n')}
        onInput={(event) => onChange(read(event.currentTarget.value))}
      />
    </label>
  );
}
