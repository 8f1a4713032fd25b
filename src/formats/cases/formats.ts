import type { Draft } from '../draft/draft.js';
import { readMatpower } from '../matpower/read.js';
import { readRaw } from '../psse/read.js';

/** A kind of file that holds a whole network. */
export interface CaseFormat {
  name: string;
  /** Without the dot, in lower case. */
  extension: string;
  /** Tells the format of a file whose name does not. */
  content: RegExp;
  read(file: string, text: string, draft: Draft): void;
}

export const CASE_FORMATS: readonly CaseFormat[] = [
  { name: 'matpower', extension: 'm', content: /\bmpc\.bus\s{0,9}=/, read: readMatpower },
  { name: 'raw', extension: 'raw', content: /END OF BUS DATA/i, read: readRaw },
];

export function caseFormatByName(file: string): CaseFormat | undefined {
  return CASE_FORMATS.find(({ extension }) => file.toLowerCase().endsWith(`.${extension}`));
}

export function caseFormatOf(file: string, text: string): CaseFormat | undefined {
  const isTable = /\.(csv|tsv)$/i.test(file);
  return caseFormatByName(file) ?? CASE_FORMATS.find(({ content }) => !isTable && content.test(text));
}
