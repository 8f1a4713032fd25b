import { type CaseFormat, caseFormatByName, caseFormatOf } from '../cases/formats.js';
import { isZip, Unzipper } from './archive.js';
import { limitMessage, LIMITS } from '../limits.js';
import type { Report } from '../report.js';
import { parseCsv } from './csv.js';
import type { Sheet } from './sheet.js';
import { parseWorkbook } from './xlsx.js';
import { decodeText } from './text.js';

export interface InputFile {
  /** Tells the file's format or its table: `case.m`, `grid.xlsx`, `buses.csv`. */
  name: string;
  bytes: Uint8Array;
}

interface CaseFile {
  format: CaseFormat;
  file: string;
  text: string;
  bytes: Uint8Array;
}

/** A file that says what to take out or to monitor. */
export interface StudyFile {
  format: 'contab' | 'con' | 'mon' | 'sub';
  file: string;
  text: string;
}

/** The formats that planners may try, and how to get from each to one that is read. */
const OTHER_FORMATS: [RegExp, string][] = [
  [/\.mat$/i, 'A binary MATLAB file cannot be read. Save the case as a .m file with savecase.'],
  [/\.(sav|rawx)$/i, 'This PSS/E format cannot be read. Save the case as a RAW file of version 30 to 35.'],
  [/\.(xls|xlsb|ods|numbers)$/i, 'This kind of workbook cannot be read. Save it as .xlsx.'],
];
const OLE_SIGNATURE = 'd0cf11e0';

/** Whether a file in a folder or an archive is one to read, rather than a note, a lock file or a hidden one. */
export function isDataFile(path: string): boolean {
  return (
    (caseFormatByName(path) !== undefined || /\.(con|mon|sub|csv|tsv|tab|txt|xlsx|xlsm)$/i.test(path)) &&
    !/(^|\/)(\.|~\$|__MACOSX|readme|licen[sc]e)/i.test(path)
  );
}

/** Decodes and unzips the files, and tells case files, study files and tables apart. */
export async function openFiles(
  files: readonly InputFile[],
  report: Report,
): Promise<{ cases: CaseFile[]; studies: StudyFile[]; sheets: Sheet[] }> {
  if (files.reduce((sum, { bytes }) => sum + bytes.length, 0) > LIMITS.bytes) report.refuse({}, limitMessage('bytes'));
  const unzipper = new Unzipper(report);
  const cases: CaseFile[] = [];
  const studies: StudyFile[] = [];
  const sheets: Sheet[] = [];
  let cells = 0;
  const keep = (sheet: Sheet | null): void => {
    if (!sheet) return;
    for (const row of sheet.rows) cells += row.length;
    if (cells > LIMITS.cells) report.refuse({ file: sheet.file }, limitMessage('cells'));
    sheets.push(sheet);
  };

  const queue = [...files];
  for (const { name: file, bytes } of queue) {
    if (queue.length > LIMITS.files) report.refuse({}, limitMessage('files'));
    const other = OTHER_FORMATS.find(([extension]) => extension.test(file));
    if (other) report.problem({ file }, other[1]);
    else if (Buffer.from(bytes.subarray(0, 4)).toString('hex') === OLE_SIGNATURE) {
      report.problem({ file }, 'The workbook has a password, or is of the old .xls kind. Save it as a plain .xlsx.');
    } else if (isZip(bytes)) {
      const entries = unzipper.open(file, bytes) ?? new Map<string, Buffer>();
      if (entries.has('[Content_Types].xml') || entries.has('xl/workbook.xml')) {
        (await parseWorkbook(file, entries, report)).forEach(keep);
      } else {
        for (const [name, content] of entries) if (isDataFile(name)) queue.push({ name, bytes: content });
      }
    } else if (/\.xls[xm]$/i.test(file)) {
      report.problem({ file }, 'This is not an xlsx workbook. Over the API, send a workbook as base64.');
    } else if (bytes.length > LIMITS.bytes) report.refuse({ file }, limitMessage('bytes'));
    else {
      const text = decodeText(file, bytes, report);
      if (text === null) continue;
      const format = caseFormatOf(file, text);
      const study = studyFormatOf(file, text);
      if (study) studies.push({ format: study, file, text });
      else if (format) cases.push({ format, file, text, bytes });
      else keep(parseCsv(file, text, report));
    }
  }
  return { cases, studies, sheets };
}

function studyFormatOf(file: string, text: string): StudyFile['format'] | null {
  const extension = /\.(con|mon|sub|m)$/i.exec(file)?.[1].toLowerCase() as 'con' | 'mon' | 'sub' | 'm' | undefined;
  if (extension !== 'm') return extension ?? null;
  const isCase = /^[^%\n]{0,200}\b(bus|baseMVA)\s{0,9}=/m.test(text);
  return !isCase && /contab|chgtab|\bCT_T[A-Z]/i.test(`${file} ${text}`) ? 'contab' : null;
}
