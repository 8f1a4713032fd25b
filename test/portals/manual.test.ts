import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { apiFor } from '../support/api.js';
import { countyPortals } from './county.js';

const manual = readFileSync(new URL('../../docs/portals.md', import.meta.url), 'utf8');
const blocks = (language: string) =>
  [...manual.matchAll(new RegExp(`\`\`\`${language}\n([^\`]+)`, 'g'))].map(([, code]) => code);

test("the manual's example leads from lines and a forecast to its plan, with local servers for its portals", async () => {
  const { portals, listed } = await countyPortals();
  expect(JSON.parse(blocks('json')[0])).toMatchObject(listed.map(({ name, kind }) => ({ name, kind })));
  const api = await apiFor({ workers: 1, portals });
  const answers = [];
  for (const mutation of blocks('graphql')) answers.push(...Object.values(await api.ask(mutation)));
  const match = { matched: { mw: 220 }, unmatched: { mw: 7 } };
  expect(answers).toMatchObject([
    { userErrors: [] },
    { userErrors: [] },
    { scenario: { id: '3', sources: [{ findings: { match } }] } },
    { run: { id: '1' } },
  ]);
  await expect
    .poll(() => api.ask('{ run(id: 1) { status best { feasible circuits { added corridor { key } } } } }'), {
      timeout: 30_000,
    })
    .toEqual({
      run: {
        status: 'COMPLETED',
        best: { feasible: true, circuits: [{ added: 1, corridor: { key: 'Birch-Cedar 110' } }] },
      },
    });
});
