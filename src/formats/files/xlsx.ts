import { zipSync } from 'fflate';
import readExcelFile from 'read-excel-file/universal';
import { limitMessage, LIMITS } from '../limits.js';
import type { Report } from '../report.js';
import type { Sheet } from './sheet.js';
import { displaysOf, exposeUnits } from './xlsx-formats.js';
import { layoutsOf } from './xlsx-layout.js';

const POSITION = /\sr\s{0,9}=\s{0,9}["']([A-Z]*)([^"']{0,20})/g;
const ERROR_TYPE = /(<(?:\w{1,9}:)?c\s[^<>]{0,300}\bt=)["']e["']/g;
const FORMULA_WITHOUT_VALUE =
  /<((?:\w{1,9}:)?)c\s([^<>]{0,300})><\1f\b[^<>]{0,300}(?:\/>|>[^<]*<\/\1f>)(<\1v ?\/>|<\1v><\/\1v>)?<\/\1c>/g;

/** The sheets of an unzipped workbook. */
export async function parseWorkbook(file: string, entries: Map<string, Buffer>, report: Report): Promise<Sheet[]> {
  const parts: Record<string, Uint8Array> = {};
  const displays = displaysOf(entries.get('xl/styles.xml')?.toString() ?? '');
  let cells = 0;
  for (const [path, content] of entries) {
    if (!/\.(xml|rels)$/.test(path)) continue;
    parts[path] = content;
    if (path.endsWith('workbook.xml') && content.toString().split(/<(?:\w{1,9}:)?sheet\s/).length > LIMITS.files + 1)
      report.refuse({ file }, limitMessage('files'));
    if (!content.includes('sheetData')) continue;
    const xml = content.toString('latin1');
    const extent = extentOf(xml);
    if (!(extent.rows <= LIMITS.rows)) report.refuse({ file }, limitMessage('rows'));
    if ((cells += extent.cells) > LIMITS.cells) report.refuse({ file }, limitMessage('cells'));
    const exposed = exposeUnits(exposeErrors(xml), displays);
    if (exposed !== xml) parts[path] = Buffer.from(exposed, 'latin1');
  }
  const layouts = layoutsOf(file, entries, report);
  try {
    const sheets = await readExcelFile(zipSync(parts, { level: 0 }).buffer as ArrayBuffer);
    return sheets.map(({ sheet, data }) => ({
      file: `${file}, sheet ${sheet}`,
      name: sheet,
      rows: data.map((row) => row.map(textOf)),
      ...layouts.get(sheet),
    }));
  } catch (error) {
    report.problem({ file }, `The workbook is damaged: ${(error as Error).message.slice(0, 200)}`);
    return [];
  }
}

/** The parser makes every row, and fills the rectangle up to the last value, so a small file could take all memory. */
function extentOf(xml: string): { rows: number; cells: number } {
  let [rows, filledRows, filledColumns] = [0, 0, 0];
  for (const { 1: letters, 2: digits, index } of xml.matchAll(POSITION)) {
    const row = Number(digits);
    rows = Math.max(rows, row);
    let column = 0;
    for (const letter of letters) column = column * 26 + letter.charCodeAt(0) - 64;
    if (!letters || (column <= filledColumns && row <= filledRows)) continue;
    const tagEnd = xml.slice(index, index + 1000).indexOf('>');
    if (xml[index + tagEnd - 1] === '/') continue;
    [filledRows, filledColumns] = [Math.max(filledRows, row), Math.max(filledColumns, column)];
  }
  return { rows, cells: rows + filledRows * filledColumns };
}

/**
 * The parser reads #N/A, and a formula that was never calculated, as blank: the cell would silently take its default.
 */
function exposeErrors(xml: string): string {
  return xml
    .replace(ERROR_TYPE, '$1"str"')
    .replace(FORMULA_WITHOUT_VALUE, (cell, prefix: string, attributes: string, emptyValue?: string) => {
      if (emptyValue && /\bt=.str/.test(attributes)) return cell;
      const position = /\br=["']\w+["']/.exec(attributes)?.[0];
      return `<${prefix}c ${position} t="str"><${prefix}v>#UNCALCULATED</${prefix}v></${prefix}c>`;
    });
}

function textOf(value: unknown): string {
  if (!(value instanceof Date)) return String(value ?? '');
  // A workbook holds a time as a fraction of a day, which may fall just short of its second.
  const time = new Date(Math.round(value.getTime() / 1000) * 1000).toJSON()?.slice(0, 19);
  return `#DATE ${time?.replace('T', ' ').replace(' 00:00:00', '')}`;
}
