// Each table of utility-inputs.txt is read as CSV beside tables and beside a RAW case, and as a workbook beside a
// MATPOWER case on 50 MVA.
import { readFileSync } from 'node:fs';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import writeExcelFile from 'write-excel-file/node';
import type { Imported } from '../../src/formats/read.js';
import { applyScenario } from '../../src/grid/scenario.js';
import { branch, matpower, raw } from './samples.js';
import { type Files, problems, read } from './support.js';

const tables = (demand: string): Files => ({
  'nodes.csv': `bus,name,reference,base_kv,pd_mw,qd_mvar\n1,West,1,200,0,0\n2,East,0,200,${demand}\n3,Mill,0,100,0,0\n4,North,0,200,0,0\n`,
  'generators.csv': 'bus,pg_mw\n1,0\n',
  'corridors.csv': 'from_bus,to_bus,x_pu,rating_mva\n1,2,0.1,100\n',
});
const MATPOWER = matpower({
  baseMva: '50',
  bus: ['1 3 0 0', '2 1 80 20', '3 1 0 0', '4 1 0 0']
    .map((bus, k) => `${bus} 0 0 1 1 0 ${k === 2 ? 100 : 200} 1 1.1 0.9;`)
    .join('\n'),
  branch: branch(1, 2, 0.05, { rating: 100 }),
  after: "mpc.bus_name = {'West'; 'East'; 'Mill'; 'North'};",
});
const RAW = raw({
  bus: "1,'West   ',200,3\n2,'East   ',200,1\n3,'Mill',100,1\n4,'North',200,1",
  load: "2,'1',1,1,1,80,20",
  branch: "1,2,'1',0,0.1,0,100",
});

async function workbook(sheet: string, text: string) {
  const rows = text.split('\n').map((line) => line.split(/,(?![^{]*})/));
  const data = rows.map((row) =>
    row.map((cell) => {
      const [, value, format] = /^~?(.*?)(?:\{(.*)\})?$/.exec(cell)!;
      if (/^[<^]?$/.test(value)) return null;
      return /^[\d.]+$/.test(value) ? { value: Number(value), type: Number, format } : value;
    }),
  );
  const address = (row: number, column: number) => `${String.fromCharCode(65 + column)}${row + 1}`;
  const merges = rows.flatMap((row, top) =>
    row.flatMap((cell, left) => {
      let [bottom, right] = [top, left];
      while (rows[bottom + 1]?.[left] === '^') bottom++;
      while (row[right + 1] === '<') right++;
      const isMerged = !/^[<^]$/.test(cell) && (bottom > top || right > left);
      return isMerged ? `<mergeCell ref="${address(top, left)}:${address(bottom, right)}"/>` : [];
    }),
  );
  const parts = unzipSync(await writeExcelFile([{ sheet, data }]).toBuffer());
  const path = 'xl/worksheets/sheet1.xml';
  const xml = strFromU8(parts[path])
    .replace('</sheetData>', `$&<mergeCells>${merges.join('')}</mergeCells>`)
    .replace(/<row r="(\d+)"/g, (tag, row) => (rows[row - 1][0].startsWith('~') ? `${tag} hidden="1"` : tag));
  return zipSync({ ...parts, [path]: strToU8(xml) });
}

async function importsOf(name: string, text: string): Promise<Files[]> {
  const csv = { [`${name}.csv`]: `${text}\n` };
  const xlsx = /[;"](?![^{]*})/.test(text) ? csv : { 'book.xlsx': await workbook(name, text) };
  const plain = /[{~]|[,\n][<^]/.test(text) ? xlsx : csv;
  if (name === 'loads') return [plain, xlsx].map((table) => ({ ...tables('0,0'), ...table }));
  const besideCases = [
    { ...RAW, ...plain },
    { ...MATPOWER, ...xlsx },
  ];
  // Without a case, these would define the network rather than change it.
  return /^(buses|lines|transformers)$/.test(name) ? besideCases : [...besideCases, { ...tables('80,20'), ...plain }];
}

function valuesOf({ network, scenarios, costUnit }: Imported): Record<string, unknown> {
  const buses = scenarios.map((scenario) => applyScenario(network, scenario).buses[1]);
  const demands = scenarios.flatMap(({ name }, k) => [
    [`${name} MW`, buses[k].pdMw],
    [`${name} Mvar`, buses[k].qdMvar],
  ]);
  const loads = buses.map(({ pdMw }) => pdMw).join();
  return { ...network.buses[1], ...network.corridors.at(-1), ...Object.fromEntries(demands), loads, costUnit };
}

const INPUTS = readFileSync(new URL('utility-inputs.txt', import.meta.url), 'utf8')
  .split('\n')
  .filter((line) => line && !line.startsWith('#'))
  .map((line) => line.split(' | '));

test.each(INPUTS)('%s of %s gives %s', async (name, rows, outcome) => {
  for (const files of await importsOf(name, rows.replaceAll('\\n', '\n'))) {
    if (outcome.startsWith('refused: ')) {
      expect((await problems(files)).join('\n')).toContain(outcome.slice('refused: '.length));
      continue;
    }
    const values = valuesOf(await read(files));
    for (const [field, wanted] of outcome.split('; ').map((pair) => pair.split('='))) {
      if (Number(wanted)) expect(Number(values[field]) / Number(wanted), field).toBeCloseTo(1, 3);
      else expect(String(values[field]), field).toBe(wanted);
    }
  }
});
