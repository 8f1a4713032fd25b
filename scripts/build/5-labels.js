// Gives the dashboard, which may import nothing of the server's, the declarations of measures, settings and columns.
import { mkdirSync, writeFileSync } from 'node:fs';
import { columnsOf, TABLE_NAMES } from '../../dist/formats/tables/columns.js';
import { CRITERIA } from '../../dist/grid/criteria.js';
import { MEASURES } from '../../dist/grid/objective.js';
import { SETTINGS } from '../../dist/grid/settings.js';

const SHOWN = ['label', 'unit', 'help', 'decimals', 'type', 'default', 'choices'];
const shown = (declaration) => Object.fromEntries(Object.entries(declaration).filter(([key]) => SHOWN.includes(key)));

const tables = Object.entries({ MEASURES, SETTINGS, CRITERIA }).map(([table, declared]) => {
  const entries = Object.entries(declared).map(([name, declaration]) => [name, shown(declaration)]);
  return `export const ${table} = ${JSON.stringify(Object.fromEntries(entries), null, 2)} as const;\n`;
});
const columns = Object.fromEntries(TABLE_NAMES.map((table) => [table, columnsOf(table).map(({ name }) => name)]));
tables.push(`export const COLUMNS: Partial<Record<string, string[]>> = ${JSON.stringify(columns, null, 2)};\n`);
mkdirSync('src/dashboard/generated', { recursive: true });
writeFileSync('src/dashboard/generated/labels.ts', tables.join('\n'));
