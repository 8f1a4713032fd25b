import type { Draft } from '../draft/draft.js';
import type { Sheet } from '../files/sheet.js';
import { PYPSA } from './pypsa/read.js';
import { RTS_GMLC } from './rts-gmlc.js';

/** Another program's tables, which together hold a whole network. */
export interface TableSetFormat {
  name: string;
  /** The sheets that belong to it. None if the files are not in this format. */
  claim(sheets: readonly Sheet[]): Sheet[];
  read(sheets: Sheet[], draft: Draft): void;
}

export const TABLE_SET_FORMATS: readonly TableSetFormat[] = [RTS_GMLC, PYPSA];
