import { STORED_MEASURES } from '../../grid/measures.js';
import { snakeCase } from '../../grid/names.js';
import { raw } from './sql.js';

const FIELDS = [
  ...['runId', 'sequence', 'parent', 'restart', 'depth', 'elapsedSeconds'],
  ...STORED_MEASURES.map(({ name }) => name),
  ...['failure', 'converged', 'feasible', 'improvement', 'partial', 'plan'],
];

/** The columns of `solutions s`, named as in Prisma's `Solution`. */
export const SOLUTION_FIELDS = raw(FIELDS.map((name) => `s.${snakeCase(name)} AS "${name}"`).join(', '));
