import type { Unit } from '../../units.js';
import type { Heading } from '../headings/choose.js';

/** Fields that a table gives in the same unit, or in its like. */
const SIBLINGS = [
  ['ratingMva', 'emergencyRatingMva'],
  ['pdMw', 'qdMvar'],
  ['pgMw', 'qgMvar', 'pminMw', 'pmaxMw', 'qminMvar', 'qmaxMvar'],
];

/**
 * The column that casts doubt on one that names no unit: `Emergency` beside `Rating (A)` may be in amperes, and
 * `Length` beside `X (ohm/mi)` in miles.
 */
export function unlikeSibling({ column }: Heading, headings: Heading[]): Heading | undefined {
  if (column.field === 'lengthKm') return headings.find(({ unit }) => /\/\d*(mi|k?ft)/.test(unit.name));
  const fields =
    column.field === 'bPu' ? ['rPu', 'xPu'] : (SIBLINGS.find((group) => group.includes(column.field)) ?? []);
  const isConverted = ({ factor, physical }: Unit): boolean => factor !== 1 || physical !== undefined;
  return headings.find(
    (other) =>
      fields.includes(other.column.field) &&
      (other.column !== column || other.year !== undefined) &&
      isConverted(other.unit),
  );
}
