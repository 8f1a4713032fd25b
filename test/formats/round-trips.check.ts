import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { readPaths } from '../../src/cli/input.js';
import { readNetwork } from '../../src/formats/read.js';
import { referencePath } from '../support/reference-data.js';
import { exportOf } from './exports.js';

const paths = ['.', 'raw', 'controls', 'tnep'].flatMap((folder) =>
  readdirSync(referencePath('powerflow', folder))
    .filter((name) => /\.(m|raw)$/i.test(name))
    .map((name) => `${folder}/${name}`),
);

test('the cases are all there', () => expect(paths).toHaveLength(31));

describe.each(paths)('%s', (path) => {
  const [own, other] = path.endsWith('.m') ? (['MATPOWER', 'RAW'] as const) : (['RAW', 'MATPOWER'] as const);
  const open = async () => readNetwork(await readPaths([referencePath('powerflow', path)]));

  test('comes back line for line', async () => {
    expect(await exportOf(await open(), own)).toMatchObject({ added: [], removed: [] });
  });

  test('gives the same voltages with a plan and a scenario, in its own format and in others', async () => {
    const imported = await open();
    const { corridors, buses } = imported.network;
    for (const corridor of corridors) corridor.maxAdd = 1;
    Object.assign(buses[1], { shuntMaxAdd: 1, shuntMvar: 2 });
    const circuits = [corridors[0], corridors.at(-1)!].map(({ key }) => ({ key, added: 1 }));
    const study = {
      plan: { circuits, shunts: [{ key: buses[1].key, added: 1 }] },
      scenario: { demandScale: 0.999, ratingScale: 1.1 },
    };
    for (const format of buses.length > 1000 ? [own] : [own, other, 'CSV' as const])
      await exportOf(imported, format, study);
  });
});
