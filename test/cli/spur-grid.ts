import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { temporaryFolder } from '../support/runs.js';

/**
 * A radial network, so every DC flow is the demand beyond it. Only 1-2 has candidates, at 10 each.
 *
 *   a, b ── 1 ══ 2 × 100 MVA ══ 2 ══ 2 × 40 MVA ══ 3 (50 MW)
 *                      (100 MW) └─── 1 × 20 MVA ── 4 (10 MW)
 *
 * Either unit can carry all 160 MW. The scenario 2030 has half the demand, and "hot" has 1.8 times as much.
 */
const TABLES = {
  'buses.csv': 'bus,reference,pd_mw\n1,1,0\n2,0,100\n3,0,50\n4,0,10\n',
  'generators.csv': 'generator,bus,pg_mw,pmin_mw,pmax_mw\na,1,160,0,300\n=b,1,0,0,300\n',
  'corridors.csv':
    'corridor,from_bus,to_bus,x_pu,rating_mva,circuits,max_add,cost\n' +
    '1-2,1,2,0.1,100,2,3,10\n2-3,2,3,0.1,40,2,0,1\n2-4,2,4,0.1,20,1,0,1\n',
  'scenarios.csv': 'scenario,demand_scale\n2030,0.5\nhot,1.8\n',
};

/** A folder with the network's tables, or others in their place. */
export function spurGrid(tables: Record<string, string> = {}) {
  const folder = temporaryFolder();
  for (const [name, text] of Object.entries({ ...TABLES, ...tables })) writeFileSync(join(folder, name), text);
  return folder;
}

export function jsonFile(content: unknown, encode = (text: string) => Buffer.from(text)) {
  const path = join(temporaryFolder(), 'input.json');
  writeFileSync(path, encode(typeof content === 'string' ? content : JSON.stringify(content)));
  return path;
}
