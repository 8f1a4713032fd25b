import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { CRITERIA, withDefaults } from '../../src/grid/criteria.js';
import { networkHash, problemIdOf, scenarioHash } from '../../src/grid/identity.js';
import { makeBus, makeCorridor, makeGenerator, type Network } from '../../src/grid/network.js';
import { makeScenario } from '../../src/grid/scenario.js';
import type { SettingDeclaration } from '../../src/grid/setting-declaration.js';
import { DEFAULT_SETTINGS, SETTINGS, type Settings } from '../../src/grid/settings.js';

const sha256 = (text: string) => createHash('sha256').update(text).digest('hex');

const LINE: Network = {
  buses: [makeBus({ key: 'A', reference: true }), makeBus({ key: 'B', pdMw: 50.5 })],
  generators: [makeGenerator({ key: 'G', bus: 0, pgMw: 50 })],
  corridors: [makeCorridor({ key: 'AB', fromBus: 0, toBus: 1, xPu: 0.1, maxAdd: 2 })],
};
const idWith = (changes: Partial<Settings>) => problemIdOf('n', ['s'], { ...DEFAULT_SETTINGS, ...changes });

// Stored runs and users' dashboards hold these hashes. A new field or setting must not move them.
test('what is hashed is only what differs from the defaults', () => {
  expect(networkHash(LINE)).toBe(
    sha256(
      '{buses:[{key:"A",reference:true},{key:"B",pdMw:50.5}],' +
        'corridors:[{fromBus:0,key:"AB",maxAdd:2,toBus:1,xPu:0.1}],generators:[{bus:0,key:"G",pgMw:50}]}',
    ),
  );
  expect(scenarioHash(makeScenario({ name: 'peak', demandScale: 1.2 }))).toBe(sha256('{demandScale:1.2}'));
  expect(idWith({})).toBe(sha256('{network:"n",scenarios:["s"],settings:{}}').slice(0, 16));
  expect(idWith({ criteria: withDefaults({ contingencies: ['LISTED', 'CIRCUITS'] }) })).toBe(
    sha256(
      '{criteria:{contingencies:["CIRCUITS","LISTED"]},network:"n",scenarios:["s"],settings:{controls:"ON"}}',
    ).slice(0, 16),
  );
});

test('every field of an element counts, but for its name and place', () => {
  for (const list of ['buses', 'generators', 'corridors'] as const) {
    const [first, ...others] = LINE[list];
    for (const [field, value] of Object.entries(first)) {
      const changed = { ...LINE, [list]: [{ ...first, [field]: typeof value === 'boolean' ? !value : 7 }, ...others] };
      const descriptive = ['name', 'latitude', 'longitude', 'lengthKm'].includes(field);
      expect(networkHash(changed) === networkHash(LINE), `${list}.${field}`).toBe(descriptive);
    }
  }
  expect(networkHash({ ...LINE, links: [], costUnit: null })).toBe(networkHash(LINE));
  expect(networkHash({ ...LINE, costUnit: 'M$' })).not.toBe(networkHash(LINE));
});

test("a scenario's name, the order of its overrides and those that change nothing do not count", () => {
  const buses = [0, 1].map((position) => ({ position, pdMw: 5 + position }));
  const hash = scenarioHash(makeScenario({ name: 'one', buses }));
  const same = { name: 'two', buses: buses.toReversed(), generators: [{ position: 0, pgMw: null }] };
  expect(scenarioHash(makeScenario(same))).toBe(hash);
  expect(scenarioHash(makeScenario({ ...same, year: 2030 }))).not.toBe(hash);
  expect(scenarioHash(makeScenario({ ...same, generators: [{ position: 0, pgMw: 0 }] }))).not.toBe(hash);
  expect(problemIdOf('n', ['a', 'b'], DEFAULT_SETTINGS)).toBe(problemIdOf('n', ['b', 'a'], DEFAULT_SETTINGS));
});

function otherValue(setting: SettingDeclaration) {
  if (setting.type === 'choice') return setting.choices.findLast((choice) => choice !== setting.default);
  return { list: ['x'], boolean: true, name: 'x' }[setting.type as string] ?? 0.123;
}

test('a problem changes with each criterion and with what costs or verdicts depend on, and not with the search', () => {
  const changing = Object.entries<SettingDeclaration>(SETTINGS)
    .filter(([name, setting]) => idWith({ [name]: otherValue(setting) }) !== idWith({}))
    .map(([name]) => name);
  const physics = ['simulator', 'reactiveLimits', 'controls', 'redispatch', 'security', 'outages'];
  expect(changing).toEqual(expect.arrayContaining([...physics, 'discountRate', 'maxCost', 'committed', 'ruledOut']));
  for (const name of ['strategy', 'heuristic', 'seed', 'maxSeconds', 'maxEvaluations'])
    expect(changing).not.toContain(name);

  const ids = Object.entries<SettingDeclaration>(CRITERIA).map(([name, criterion]) =>
    idWith({ criteria: withDefaults({ [name]: otherValue(criterion) }) }),
  );
  const others = [idWith({ criteria: withDefaults({}) }), idWith({ controls: 'ON' }), idWith({})];
  expect(new Set([...ids, ...others]).size).toBe(ids.length + 3);
  expect(idWith({ controls: 'OFF' })).toBe(idWith({}));
  expect(idWith({ committed: ['b', 'a', 'b'] })).toBe(idWith({ committed: ['a', 'b'] }));
});
