// Gives the dashboard, which may import nothing of the server's, the declarations of the measures and settings.
import { mkdirSync, writeFileSync } from 'node:fs';
import { CRITERIA } from '../../dist/grid/criteria.js';
import { MEASURES } from '../../dist/grid/objective.js';
import { SETTINGS } from '../../dist/grid/settings.js';

const SHOWN = ['label', 'unit', 'help', 'decimals', 'type', 'default', 'choices'];
const shown = (declaration) => Object.fromEntries(Object.entries(declaration).filter(([key]) => SHOWN.includes(key)));

const tables = Object.entries({ MEASURES, SETTINGS, CRITERIA }).map(([table, declared]) => {
  const entries = Object.entries(declared).map(([name, declaration]) => [name, shown(declaration)]);
  return `export const ${table} = ${JSON.stringify(Object.fromEntries(entries), null, 2)} as const;\n`;
});
mkdirSync('src/dashboard/generated', { recursive: true });
writeFileSync('src/dashboard/generated/labels.ts', tables.join('\n'));
