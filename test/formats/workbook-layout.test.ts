import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import writeExcelFile from 'write-excel-file/node';
import { TABLES } from './samples.js';
import { problems, read, warningsOf } from './support.js';

/** The sample tables, and a workbook of one sheet. `edit` changes the XML of the sheet and of the workbook. */
async function withSheet(sheet: string, data: any[][], edit = (xml: string) => xml) {
  const parts = unzipSync(await writeExcelFile([{ sheet, data }]).toBuffer());
  for (const path of ['xl/worksheets/sheet1.xml', 'xl/workbook.xml'])
    parts[path] = strToU8(edit(strFromU8(parts[path])));
  return { ...TABLES, 'book.xlsx': zipSync(parts) };
}
const shown = (value: number, format: string) => ({ value, type: Number, format });
const merging =
  (...ranges: string[]) =>
  (xml: string) =>
    xml.replace(
      '</sheetData>',
      `$&<mergeCells>${ranges.map((range) => `<mergeCell ref="${range}"/>`).join('')}</mergeCells>`,
    );
const candidate = (heading: string, cell: unknown) =>
  withSheet('Candidates', [
    ['From', 'To', heading, ...(heading.startsWith('X') ? [] : ['X (pu)'])],
    [1, 3, cell, ...(heading.startsWith('X') ? [] : [0.1])],
  ]);

test.each([
  ['X (%)', shown(0.125, '0.0%'), { xPu: 0.125 }],
  ['X (pu)', shown(0.125, '0%'), { xPu: 0.125 }],
  ['X (%)', 12.5, { xPu: 0.125 }],
  ['X', shown(12.5, '0.0"%"'), { xPu: 0.125 }],
  ['X (% on 50 MVA)', shown(0.1, '0%'), { xPu: 0.2 }],
  ['X', shown(52.9, '0.0 "Ω"'), { xPu: 0.1 }],
  ['Rating', shown(80, '0 "approx."'), { ratingMva: 80 }],
  ['Cost (M$)', shown(5, '"$"#,##0.00'), { cost: 5 }],
  ['Cost (M$)', shown(5e6, '$0.0,,"M"'), { cost: 5 }],
])('%s of %j is read as it shows', async (heading, cell, expected) => {
  expect((await read(await candidate(heading, cell))).network.corridors[2]).toMatchObject(expected);
});

test.each(['Demand scale (%)', 'Demand scale'])('108%% under %s is 1.08', async (heading) => {
  const files = await withSheet('Scenarios', [
    ['Scenario', heading],
    ['high', shown(1.08, '0%')],
  ]);
  expect((await read(files)).scenarios[1].demandScale).toBe(1.08);
});

test.each([
  ['Rating (MVA)', shown(0.8, '0%'), /"80%" is not a number/],
  ['Cost (M$)', shown(5e6, '0.0,,'), /shows 5000000 as 5/],
])('%s of %j is refused', async (heading, cell, cause) => {
  expect(await problems(await candidate(heading, cell))).toEqual([expect.stringMatching(cause)]);
});

const TWO_ROWS = [
  ['New lines for 2030'],
  ['From', 'To', 'Impedance (%)', null, 'Rating (MVA)', null, 'Cost'],
  [null, null, 'R', 'X', 'Normal', 'Emergency'],
  [1, 3, 1, 10, 90, null, 5],
  [null, 2, 2, 20, null, null, 6],
  [],
  ['Source: the annual report'],
];
const MERGES = ['A1:G1', 'A2:A3', 'B2:B3', 'C2:D2', 'E2:F2', 'G2:G3', 'A4:A6', 'E4:F5', 'A7:G7'];

test('merged cells hold for all that they cover, in headings and in values', async () => {
  const { network } = await read(await withSheet('Candidates', TWO_ROWS, merging(...MERGES)));
  expect(network.corridors.slice(2)).toMatchObject([
    { fromBus: 0, toBus: 2, rPu: 0.01, xPu: 0.1, ratingMva: 90, emergencyRatingMva: 90, cost: 5 },
    { fromBus: 0, toBus: 1, rPu: 0.02, xPu: 0.2, ratingMva: 90, emergencyRatingMva: 90, cost: 6 },
  ]);
});

test('a cost that is merged across rows may be their sum, and is refused', async () => {
  expect(await problems(await withSheet('Candidates', TWO_ROWS, merging(...MERGES, 'G4:G5')))).toEqual([
    expect.stringMatching(/row 5, column Cost: This cell is merged with row 4/),
  ]);
});

test('hidden rows, columns and sheets are read, with a warning', async () => {
  const hide = (xml: string) =>
    merging(...MERGES)(xml)
      .replace('<row r="5"', '$& hidden="1"')
      .replace('<sheetData>', '<cols><col min="7" max="7" hidden="true"/></cols>$&')
      .replace('<sheet ', '$&state="hidden" ');
  const imported = await read(await withSheet('Candidates', TWO_ROWS, hide));
  expect(imported.network.corridors[3].cost).toBe(6);
  expect(warningsOf(imported)).toMatch(/sheet is hidden.*\n.*rows are hidden.*: 5\.\n.*columns are hidden.*: "Cost"/);
});
