import { stringify } from 'csv-stringify/sync';
import { guardFormula } from '../../formats/files/sheet.js';
import { RANKING_VIOLATIONS } from '../../grid/measures.js';
import { withNewColumns } from '../../grid/names.js';
import type { PrintedCase } from '../cases.js';

const FIXED_FIELDS = [
  ...['scenario', 'kind', 'contingency', 'converged', 'overloadMva', 'voltageViolationPu', 'unservedMw'],
  ...['lostLoadMw', 'maxLoading', 'minVmPu', 'maxVmPu', 'feasible', 'waived'],
  ...['worst.limit', 'worst.element', 'worst.value', 'worst.bound'],
];
const FIELDS = withNewColumns(
  FIXED_FIELDS,
  RANKING_VIOLATIONS.map(({ name }) => name),
);

export function casesAsCsv(cases: PrintedCase[]): string {
  return stringify(cases, {
    header: true,
    columns: FIELDS.map((key) => ({ key, header: key.replace(/\.|(?=[A-Z])/g, '_').toLowerCase() })),
    cast: { string: guardFormula, boolean: String },
    quoted_match: /[;\t]/,
  });
}
