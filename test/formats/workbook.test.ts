import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import writeExcelFile from 'write-excel-file/node';
import { LIMITS } from '../../src/formats/limits.js';
import { matpower, TABLES } from './samples.js';
import { problems, read } from './support.js';

/** The sample tables as sheets, each under a title. The demand of bus 2 is in D4 of the first. */
async function workbook(edit = (xml: string) => xml, demand: unknown = 60) {
  const sheets = Object.entries(TABLES).map(([file, text]) => {
    const rows = text.trim().split('\n');
    const data: any[][] = rows.map((row) => row.split(',').map((cell) => (isNaN(Number(cell)) ? cell : Number(cell))));
    if (file === 'buses.csv') data[2][3] = demand;
    return { sheet: file.replace('.csv', '').toUpperCase(), data: [['A title'], ...data], dateFormat: 'dd-mmm' };
  });
  const parts = unzipSync(await writeExcelFile(sheets).toBuffer());
  parts['xl/worksheets/sheet1.xml'] = strToU8(edit(strFromU8(parts['xl/worksheets/sheet1.xml'])));
  return { 'grid.xlsx': zipSync(parts) };
}

const demandCell = (cell: string) => (xml: string) => xml.replace(/<c r="D4".*?<\/c>/, cell);

test.each([
  ['numbers', undefined, 60],
  ['a number typed as text', undefined, '60,0'],
  ['a formula with its value', demandCell('<c r="D4"><f>30*2</f><v>60</v></c>'), 0],
  [
    'formatting far beyond its data',
    (xml: string) => xml.replace('</sheetData>', '<row r="90000"><c r="XFD90000"/></row>$&'),
    60,
  ],
])('a workbook with %s gives the same network as the CSV files', async (_, edit, demand) => {
  expect((await read(await workbook(edit, demand))).network).toEqual((await read(TABLES)).network);
});

test.each([
  ['an error', demandCell('<c r="D4" t="e"><f>1/0</f><v>#DIV/0!</v></c>'), 0, 'The cell holds the error #DIV/0!.'],
  ['a formula without a value', demandCell('<c r="D4"><f>30*2</f><v></v></c>'), 0, 'The formula has no value.'],
  ['a date', undefined, new Date('2030-01-02'), 'The spreadsheet made this the date 2030-01-02.'],
  ['ambiguous text', undefined, '1,250', '"1,250" is ambiguous'],
])('%s in a cell is refused, not taken for a blank', async (_, edit, demand, cause) => {
  expect(await problems(await workbook(edit, demand))).toEqual([
    expect.stringContaining(`grid.xlsx, sheet BUSES, row 4, column pd_mw: ${cause}`),
  ]);
});

test('a truncated workbook and the formats that are not read are refused with what to do', async () => {
  const whole = (await workbook())['grid.xlsx'];
  expect(await problems({ 'grid.xlsx': whole.subarray(0, 900) })).toEqual([expect.stringMatching(/truncated/)]);
  expect(await problems({ 'grid.xls': '' })).toEqual([expect.stringMatching(/Save it as .xlsx/)]);
  expect(await problems({ 'case.mat': '' })).toEqual([expect.stringMatching(/savecase/)]);
});

test('a zip archive is read like a folder', async () => {
  const entries = Object.entries({ ...TABLES, 'README.txt': 'Hello', '._buses.csv': '\0' });
  const archive = zipSync(Object.fromEntries(entries.map(([name, text]) => [`grid/${name}`, strToU8(text)])));
  expect((await read({ 'grid.zip': archive })).network).toEqual((await read(TABLES)).network);
});

/** An archive of one megabyte, whose directory declares another size. */
function declaring(size: number) {
  const archive = Buffer.from(zipSync({ 'buses.csv': randomBytes(2 ** 20) }));
  archive.writeUInt32LE(size, archive.indexOf('PK\x01\x02') + 24);
  return { 'grid.zip': archive };
}

test.each([
  ['size', () => ({ 'case.m': new Uint8Array(LIMITS.bytes + 1) }), /limit of 128 MB of files/],
  ['unzipped size', () => declaring(LIMITS.unzippedBytes + 1), /limit of 400 MB once unzipped/],
  ['a size that is understated', () => declaring(100), /cannot be unzipped/],
  ['rows', () => ({ 'buses.csv': `bus${'\n'.repeat(LIMITS.rows + 1)}` }), /limit of 2,000,000 rows/],
  ['lines', () => ({ 'case.raw': '\n'.repeat(LIMITS.rows + 1) }), /limit of 2,000,000 rows/],
  ['columns', () => ({ ...TABLES, 'buses.csv': `bus${',note'.repeat(LIMITS.columns)}` }), /limit of 1,000 columns/],
  [
    'cells',
    () => workbook((xml) => xml.replace('</sheetData>', '<row r="90000"><c r="XFD90000"><v>1</v></c></row>$&')),
    /limit of 25,000,000 cells/,
  ],
  ['files', () => Object.fromEntries(Array.from({ length: 201 }, (_, k) => [`${k}.csv`, ''])), /limit of 200 files/],
  ['a name', () => matpower({ after: `mpc.bus_name = {'a'; 'b'; '${'c'.repeat(201)}'};` }), /limit of 200 characters/],
  [
    'scenarios',
    () => ({ ...TABLES, 'scenarios.csv': `scenario\n${Array.from({ length: 1000 }, (_, k) => `s${k}`).join('\n')}` }),
    /limit of 1,000 scenarios/,
  ],
])('input beyond the limit on %s is refused', async (_, files, cause) => {
  expect(await problems(await files())).toContainEqual(expect.stringMatching(cause));
});

test('a file that is wrong throughout lists its first thousand problems and counts the rest', async () => {
  const listed = await problems({ ...TABLES, 'demand.csv': `scenario,bus,pd_mw\n${'a,9,1\n'.repeat(1500)}` });
  expect([listed.length, listed.at(-1)]).toEqual([1001, 'There are 500 more problems.']);
});
