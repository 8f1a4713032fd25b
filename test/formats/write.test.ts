import { parse } from 'csv-parse/sync';
import { strFromU8, unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { type ExportFormat, writeSolution } from '../../src/formats/write.js';
import { makeBus } from '../../src/grid/network.js';
import { planOf } from '../../src/grid/additions.js';
import { AWKWARD_NAMES, solved } from './networks.js';
import { TABLES } from './samples.js';
import { type Files, read } from './support.js';

async function write(format: ExportFormat, more: Files = {}, names: string[] = []) {
  const { network } = await read({ ...TABLES, ...more }, { candidates: { circuitCost: 12, shuntCost: 0.5 } });
  network.buses.push(...names.map((name, k) => makeBus({ key: String(10 + k), name })));
  const plan = planOf(network, { circuits: [{ key: '2-3', added: 1 }], shunts: [{ key: '3', added: 2 }] });
  return writeSolution(format, await solved(network, plan, "=1 plan\nsystem('x')"));
}

const tableIn = (archive: Uint8Array, name: string) =>
  parse<Record<string, string>>(unzipSync(archive)[`${name}.csv`], { bom: true, columns: true });

test('the tables hold the build list and the loadings', async () => {
  const { bytes } = await write('CSV');
  const undated = (cost: string) => ({ cost_unit: '', year: '', present_value: cost });
  expect(tableIn(bytes, 'build_list')).toEqual([
    {
      kind: 'circuit',
      key: '2-3',
      from_bus: '2',
      to_bus: '3',
      added: '1',
      unit_cost: '12',
      cost: '12',
      ...undated('12'),
    },
    { kind: 'shunt', key: '3', from_bus: '', to_bus: '', added: '2', unit_cost: '0.5', cost: '1', ...undated('1') },
  ]);
  const loading = tableIn(bytes, 'loadings')[1];
  expect(loading).toMatchObject({ corridor: '2-3', circuits: '2', capacity_mva: '160' });
  expect(Number(loading.p_from_mw)).toBeCloseTo(40, 4);
  expect(tableIn(bytes, 'summary')).toMatchObject([{ cost: '13', feasible: '1' }]);
});

test.each(['MATPOWER', 'CSV', 'XLSX'] as const)('names come back from %s as they were, on one line', async (format) => {
  const { fileName, bytes } = await write(format, {}, AWKWARD_NAMES);
  expect(fileName).toMatch(/^plan_1_plan_system_x\.\w+$/);
  const { network } = await read({ [fileName]: bytes });
  expect(network.buses.slice(3).map(({ name }) => name)).toEqual(AWKWARD_NAMES.map((name) => name.replace('\n', ' ')));
});

test('no text becomes a formula', async () => {
  const { bytes } = await write('CSV', {}, AWKWARD_NAMES);
  const texts = ['buses', 'voltages', 'summary'].flatMap((name) => tableIn(bytes, name).map((row) => row.name));
  expect(texts).toContain("'=1+1");
  expect(texts.filter((text) => /^[=+\-@]/.test(text))).toEqual([]);
  const xml = Object.values(unzipSync((await write('XLSX', {}, AWKWARD_NAMES)).bytes)).map((part) => strFromU8(part));
  expect(xml.join()).toContain('=1+1');
  expect(xml.join()).not.toMatch(/<f[ >]/);
});

test('no text becomes code in a .m file, or a field in a RAW file', async () => {
  const script = strFromU8((await write('MATPOWER', {}, AWKWARD_NAMES)).bytes);
  const code = script.replace(/^%.*|'([^'\n]|'')*'/gm, '');
  expect(script).toContain("system(''x'')");
  expect(code).not.toMatch(/system\(/);
  const records = strFromU8((await write('RAW', {}, AWKWARD_NAMES)).bytes, true).split('\r\n');
  for (const record of records.slice(3, 6 + AWKWARD_NAMES.length))
    expect(record).toMatch(/^\d+, '[^'",/]{12}'(, [-\d.e]+){11}$/);
});

test('GeoJSON has longitude first, and needs coordinates', async () => {
  const { bytes, contentType } = await write('GEOJSON', {
    'coordinates.csv': 'bus,latitude,longitude\n2,47,8\n3,46,7',
  });
  expect(contentType).toBe('application/geo+json');
  expect(JSON.parse(strFromU8(bytes)).features).toMatchObject([
    { geometry: { type: 'Point', coordinates: [8, 47] }, properties: { bus: '2', shunts_added: 0 } },
    { geometry: { type: 'Point', coordinates: [7, 46] }, properties: { bus: '3', shunts_added: 2 } },
    {
      geometry: {
        type: 'LineString',
        coordinates: [
          [8, 47],
          [7, 46],
        ],
      },
      properties: { corridor: '2-3', added: 1 },
    },
  ]);
  await expect(write('GEOJSON')).rejects.toThrow(/needs coordinates/);
});
