import { readArcgis } from './kinds/arcgis.js';
import { readCkan } from './kinds/ckan.js';
import { readFile } from './kinds/file.js';
import { readOpendatasoft } from './kinds/opendatasoft.js';
import { readSocrata } from './kinds/socrata.js';

const READERS = {
  CKAN: readCkan,
  OPENDATASOFT: readOpendatasoft,
  ARCGIS: readArcgis,
  SOCRATA: readSocrata,
  FILE: readFile,
};

export type PortalKind = keyof typeof READERS;

/** How a dataset is downloaded from each kind of portal. A reader sends those of the filters that its portal can apply. */
export const PORTAL_READERS: Record<PortalKind, typeof readCkan> = READERS;
export const PORTAL_KINDS = Object.keys(PORTAL_READERS) as PortalKind[];
