import { expect, test } from 'vitest';
import { readDatasets } from '../../src/portals/datasets.js';
import { downloadDatasets } from '../../src/portals/download-datasets.js';
import { parsePortals } from '../../src/portals/portal.js';
import type { DatasetRequest } from '../../src/portals/request.js';
import { LAYER, LINES } from './county.js';
import { arcgis, type Behaviour, ckan, KEY, opendatasoft, serve, socrata } from './local-portals.js';

async function read(
  kind: string,
  behaviour: Behaviour,
  dataset: string,
  from: Record<string, string>,
  equalities: Record<string, string> = {},
) {
  const { url, requests } = await serve(behaviour);
  const columns = Object.entries(from).map(([column, from]) => ({ column, from }));
  const where = Object.entries(equalities).map(([column, equals]) => ({ column, equals }));
  const request: DatasetRequest = { portal: 'p', dataset, table: 'BUSES', columns, where };
  const downloaded = await downloadDatasets(parsePortals([{ name: 'p', kind, url, keyVariable: 'KEY' }], { KEY }), [
    request,
  ]);
  const [{ tables }] = await readDatasets(downloaded);
  return {
    rows: tables[0].rows.slice(1).map(String),
    sent: Buffer.from(downloaded[0].content.bytes).toString(),
    requests,
  };
}

const RECORDS = [
  { site: 'kept', owner: 'O\'Neil "East"', year: 2040 },
  { site: 'early', owner: 'O\'Neil "East"', year: 2030 },
  { site: 'foreign', owner: 'West', year: 2040 },
];
const fields = Object.entries({ site: 'String', owner: 'String', year: 'Integer' }).map(([name, type]) => ({
  name,
  type: `esriFieldType${type}`,
}));
const PORTALS = [
  ['CKAN', ckan(RECORDS), 'grid'],
  ['OPENDATASOFT', opendatasoft(RECORDS), 'grid'],
  ['SOCRATA', socrata(RECORDS), 'grid-2030'],
  ['ARCGIS', arcgis(RECORDS, { layer: { fields } }), 'Grid/FeatureServer/0'],
] as const;

test.each(PORTALS)('%s applies the filters itself', async (kind, behaviour, dataset) => {
  const { rows, sent } = await read(
    kind,
    behaviour,
    dataset,
    { bus: 'site' },
    { owner: RECORDS[0].owner, year: '2040' },
  );
  expect(rows).toEqual(['kept']);
  expect(sent).not.toMatch(/early|foreign/);
});

test.each(PORTALS)(
  'what %s cannot filter is filtered here, and an empty result is explained',
  async (kind, behaviour, dataset) => {
    expect((await read(kind, behaviour, dataset, { bus: 'site' }, { OWNER: 'West' })).rows).toEqual(['foreign']);
    await expect(read(kind, behaviour, dataset, { bus: 'site' }, { year: '2050' })).rejects.toThrow(
      'None of its rows matches.',
    );
  },
);

const layer = (records: typeof LINES, more = {}) => arcgis(records, { layer: { ...LAYER, ...more } });
const readLayer = (behaviour: Behaviour, from: string, where = {}) =>
  read('ARCGIS', behaviour, 'Grid/FeatureServer/0', { bus: 'FID', base_kv: from }, where);

test('a coded value is read as its name, and a filter may give either', async () => {
  for (const STATUS of ['Proposed', 'PR']) {
    const { rows, sent } = await readLayer(layer(LINES), 'VOLTAGE', { STATUS });
    expect([rows, sent.includes('Alder')]).toEqual([['5,110'], false]);
  }
  expect((await readLayer(layer(LINES.slice(0, 1)), 'VOLTAGE.code')).rows).toEqual(['1,1']);
  await expect(readLayer(layer([{ ...LINES[0], VOLTAGE: 7 }]), 'VOLTAGE')).rejects.toThrow(
    '"unknown code 7" is not a number',
  );
});

test.each([
  ['subtypes', 'subtypeField', 'code'],
  ['types', 'typeIdField', 'id'],
])('the domains of %s come before those of the field', async (list, field, code) => {
  const own = { VOLTAGE: { type: 'codedValue', codedValues: [{ code: 2, name: '220 kV' }] } };
  const subtypes = [
    { [code]: 'IS', name: 'In service', domains: { VOLTAGE: { type: 'inherited' } } },
    { [code]: 'PR', name: 'Proposed', domains: own },
  ];
  expect((await readLayer(layer(LINES.slice(3), { [field]: 'status', [list]: subtypes }), 'VOLTAGE')).rows).toEqual([
    '4,110',
    '5,220',
  ]);
});
