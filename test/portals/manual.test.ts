import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { parsePortals } from '../../src/portals/portal.js';
import { startTestApi, TRIANGLE } from '../support/api.js';
import { graphql } from '../support/processes.js';
import { arcgis, type Behaviour, KEY, opendatasoft, serve } from './local-portals.js';

const manual = readFileSync(new URL('../../docs/portals.md', import.meta.url), 'utf8');
const blocks = (language: string) =>
  [...manual.matchAll(new RegExp(`\`\`\`${language}\n([^\`]+)`, 'g'))].map(([, code]) => code);

test("the manual's configuration and mutations work, with local servers for its portals", async () => {
  const behaviours: Record<string, Behaviour> = {
    OPENDATASOFT: opendatasoft([{ poste: 'C', annee: 2040, pointe: 175_500 }], { id: 'demand-forecast' }),
    ARCGIS: arcgis([{ SUB_ID: 'B', geometry: { type: 'Point', coordinates: [2.25, 48.5] } }]),
  };
  const listed = JSON.parse(blocks('json')[0]).map(async (portal: any) => {
    return { ...portal, keyVariable: 'KEY', url: (await serve(behaviours[portal.kind])).url };
  });
  const { url, close } = await startTestApi({ workers: 0, portals: parsePortals(await Promise.all(listed), { KEY }) });
  onTestFinished(close);
  const upload = 'mutation ($files: [FileInput!]!) { networkImport(input: { name: "T", files: $files }) { created } }';
  await graphql(url, upload, { files: TRIANGLE });

  for (const mutation of blocks('graphql')) {
    expect(Object.values(await graphql(url, mutation))).toMatchObject([{ userErrors: [] }]);
  }
  const result = `{
    placed: network(id: 2) { bus(key: "B") { latitude } }
    grown: network(id: 1) { scenarios { nodes { name buses { nodes { pdMw } } } } }
  }`;
  expect(await graphql(url, result)).toMatchObject({
    placed: { bus: { latitude: 48.5 } },
    grown: { scenarios: { nodes: [{ name: 'base' }, { name: 'Peak 2040', buses: { nodes: [{ pdMw: 175.5 }] } }] } },
  });
});
