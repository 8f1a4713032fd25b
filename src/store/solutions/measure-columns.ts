import { type Measure, STORED_MEASURES, type StoredMeasureName, SUMMARY_MEASURES } from '../../grid/measures.js';
import { prefixed, snakeCase } from '../../grid/names.js';
import { MEASURES } from '../../grid/objective.js';

export const MEASURE_COLUMNS = STORED_MEASURES.map(({ name }) => snakeCase(name));

/** A stored measure as a number. The indexes on the total cost spell it the same way. */
export function storedSql(name: StoredMeasureName, column = snakeCase(name)): string {
  return MEASURES[name].column === 'text' ? `coalesce(nullif(${column}, '')::float8, 0)` : column;
}

/** A measure of `solutions s`. It is summed as doubles, as the API sums it. */
export function measureSql({ parts }: Measure): string {
  return `(${parts.map((part) => `${storedSql(part, `s.${snakeCase(part)}`)}::float8`).join(' + ')})`;
}

/** The column of `runs` that has a measure of the best plan. */
export function bestColumn({ name }: Measure): string {
  return snakeCase(prefixed('best', name));
}

/** Sets those columns from a solution's. Through text, a real keeps the digits that a reader of the solution sees. */
export const SET_BEST_MEASURES = SUMMARY_MEASURES.map((measure) => {
  const terms = measure.parts.map(
    (part) => storedSql(part) + (MEASURES[part].column === 'real' ? '::text::float8' : ''),
  );
  return `${bestColumn(measure)} = ${terms.join(' + ')}`;
}).join(', ');
