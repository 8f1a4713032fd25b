import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { parseMapping } from '../../src/cli/headings/flag.js';
import { createTestDatabase } from '../support/database.js';
import { gridwright } from '../support/processes.js';
import { OWN_TABLES } from '../support/utility-files.js';

const folder = mkdtempSync(join(tmpdir(), 'gridwright-columns-'));
afterAll(() => rmSync(folder, { recursive: true }));
for (const { name, text } of OWN_TABLES) writeFileSync(join(folder, name), text);

const MAPPED = [folder, '--column', 'lines.csv:Spalte 7=rating_mva:A', '--column', 'Remark=ignore'];
const NOTE =
  'Columns of lines.csv: read "From" as from_bus, "To" as to_bus, "X (%)" as x_pu in %, "Spalte 7" as rating_mva in A, ' +
  '"Cost (k$)" as cost in k$; ignored "Remark".\n';

test.each([
  ['X=x_pu', { file: null, heading: 'X', column: 'x_pu', unit: null }],
  ['X=:% on own base', { file: null, heading: 'X', column: null, unit: '% on own base' }],
  ['Rating: summer=rating_mva:A', { file: null, heading: 'Rating: summer', column: 'rating_mva', unit: 'A' }],
  ['grid.xlsx, sheet Lines:a=b=ignore', { file: 'grid.xlsx, sheet Lines', heading: 'a=b', ignore: true }],
])('--column %s', (text, mapping) => expect(parseMapping(text)).toEqual(mapping));

test.each(['X', 'X=', '=x_pu', 'X=ignore:A'])('--column %s is refused', (text) => {
  expect(() => parseMapping(text)).toThrow('It must be like');
});

test('a refusal names the heading, and the flag that would settle it', async () => {
  const { status, stderr } = await gridwright(['import', folder, '--dry-run']);
  expect(status).toBe(1);
  expect(stderr).toMatch(/Spalte 7 +ignored: not recognised/);
  expect(stderr).toContain("--column 'lines.csv:Spalte 7=rating_mva'");
});

test('import lists every column, and stores them as mapped', async () => {
  const { stdout } = await gridwright(['import', ...MAPPED], { DATABASE_URL: await createTestDatabase() });
  expect(stdout).toMatch(
    /^Stored as network 1\..*Cost unit +k\$\n.* pd_mw +pd_mw +MW\n.*Spalte 7 +rating_mva +A\n.*Remark +ignored, as asked/s,
  );
});

test('flow and contingencies note the columns that are not standard', async () => {
  const flow = await gridwright(['flow', ...MAPPED, '--simulator', 'dc']);
  // 150 MW on 95.6 MVA.
  expect(flow).toMatchObject({ stdout: expect.stringContaining('156.9%'), stderr: NOTE });

  const plan = join(folder, 'plan.json');
  writeFileSync(plan, '{ "circuits": [{ "key": "1-2", "added": 2 }] }');
  const cases = await gridwright(['contingencies', ...MAPPED, '--simulator', 'dc', '--plan', plan]);
  rmSync(plan);
  expect(cases.stdout).toContain('The plan, which costs 6,000 k$,');
  expect(cases.stderr).toContain(NOTE);
});

test("optimize gives the cost's unit in its report and its JSON", async () => {
  const env = { DATABASE_URL: await createTestDatabase() };
  const { stdout, stderr } = await gridwright(['optimize', ...MAPPED, '--simulator', 'dc'], env);
  expect(stdout).toMatch(/costs 3,000 k\$\..*Cost, k\$/s);
  expect(stderr).toContain(NOTE);
  const json = JSON.parse((await gridwright(['optimize', ...MAPPED, '--simulator', 'dc', '--json'], env)).stdout);
  expect(json).toMatchObject({ costUnit: 'k$', best: { cost: 3000 } });
  expect(json.columns).toContainEqual(
    expect.objectContaining({ heading: 'Spalte 7', column: 'rating_mva', unit: 'A' }),
  );
});
