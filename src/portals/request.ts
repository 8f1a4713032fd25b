export const PORTAL_TABLES = [
  'BUSES',
  'GENERATORS',
  'CORRIDORS',
  'DISPATCH',
  'DEMAND',
  'COORDINATES',
  'PROJECTS',
] as const;
export type PortalTable = (typeof PORTAL_TABLES)[number];

/** How one of Gridwright's columns is filled. Exactly one of `from` and `value` is given. */
export interface ColumnMapping {
  /** A column of the table layout, such as `pd_mw`. */
  column: string;
  /** The dataset's column. `latitude` and `longitude` may both come from one that holds a point or a shape. */
  from?: string | null;
  /** The same value for every row. */
  value?: string | null;
  /** The unit of the dataset's values, such as `kW` or `ohm`, where it is not the column's own. */
  unit?: string | null;
  /** Multiplies each value, after its unit is converted. */
  scale?: number | null;
}

/** Keeps the rows whose `column`, in the dataset, holds exactly this text. */
export interface RowFilter {
  column: string;
  equals: string;
}

/** How a dataset's stations are found among a network's buses. docs/portals.md has the defaults. */
export interface Join {
  by: 'KEY' | 'NAME' | 'LOOKUP' | 'NEAREST';
  /** It comes before any other way. */
  lookup?: readonly { station: string; bus: string }[] | null;
  maxDistanceKm?: number | null;
  repeats?: 'REFUSE' | 'SUM' | 'MAX' | 'MEAN' | 'FIRST' | 'LAST' | null;
  unmatched?: 'REFUSE' | 'SKIP' | null;
  ambiguous?: 'REFUSE' | 'SKIP' | 'LOWEST_KV' | 'HIGHEST_KV' | 'ALL' | null;
}

/** One circuit of an overhead line. */
export interface TypicalLine {
  baseKv: number;
  rOhmPerKm: number;
  xOhmPerKm: number;
  bMicrosiemensPerKm: number;
  ratingMva: number;
}

/** How a network is made from lines alone. docs/portals.md has the defaults. */
export interface LineRules {
  buses: 'NAMES' | 'END_POINTS';
  toleranceKm?: number | null;
  /** In place of the whole built-in table. */
  typical?: readonly TypicalLine[] | null;
  frequencyHz?: number | null;
  transformers?: number | null;
  transformerMva?: number | null;
  transformerXPu?: number | null;
  vminPu?: number | null;
  vmaxPu?: number | null;
}

/** One dataset of a configured portal, and how to read it. Plain JSON: it is stored, so that it can be repeated. */
export interface DatasetRequest {
  /** The name that the operator gave the portal. */
  portal: string;
  /** CKAN's resource id, Opendatasoft's or Socrata's dataset id, or a layer's or file's path below the portal's URL. */
  dataset: string;
  /** The table that it fills. Null takes a FILE portal's case file or workbook whole. */
  table?: PortalTable | null;
  /** Only these columns are read. Without any, the dataset is read as an uploaded table would be. */
  columns?: readonly ColumnMapping[] | null;
  where?: readonly RowFilter[] | null;
  /** For a series: what to call the table, which says as much as a file's name. The dataset's by default. */
  name?: string | null;
  /** The texts that mean no value, in place of the usual ones. */
  blanks?: readonly string[] | null;
  join?: Join | null;
  lines?: LineRules | null;
}

/** All that says how to read a dataset, and so can be saved for another. */
export const MAPPING_FIELDS = ['table', 'columns', 'where', 'blanks', 'join', 'lines'] as const;
export type Mapping = Pick<DatasetRequest, (typeof MAPPING_FIELDS)[number]>;

/** Without the fields that are not set. */
export function mappingOf(request: Mapping): Mapping {
  return Object.fromEntries(
    MAPPING_FIELDS.flatMap((field) => (request[field] == null ? [] : [[field, request[field]]])),
  );
}

export function tableNameOf(table: PortalTable): Lowercase<PortalTable> {
  return table.toLowerCase() as Lowercase<PortalTable>;
}
