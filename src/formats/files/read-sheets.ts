import { type InputFile, openFiles } from './open.js';
import { Report } from '../report.js';

/** The cells of a CSV or TSV file, or of each sheet of a workbook, whatever their headers. Throws an `ImportError`. */
export async function readSheets(file: InputFile): Promise<{ name: string; rows: string[][] }[]> {
  const report = new Report();
  const { cases, studies, sheets } = await openFiles([file], report);
  if (cases.length > 0) report.problem({ file: file.name }, 'This is a case file, not a table.');
  if (studies.length > 0) report.problem({ file: file.name }, 'This file goes with a case, and is not a table.');
  report.throwIfFailed();
  return sheets.map(({ name, rows }) => ({ name, rows }));
}
