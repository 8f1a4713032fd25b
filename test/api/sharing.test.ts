// One caller's work must not hold up another's.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { makeBus, makeCorridor } from '../../src/grid/network.js';
import { createKey } from '../../src/store/keys.js';
import { nextInTurn } from '../../src/tasks/pool/turns.js';
import { apiFor } from '../support/api.js';
import { graphql, until } from '../support/processes.js';
import { CHAIN, saveChain, simulatorThat, temporaryFolder } from '../support/runs.js';

const whatIf = (settings: string, added = 1) =>
  `whatIf(input: { scenarioIds: [1], settings: { ${settings} }, plan: { circuits: [{ key: "a", added: ${added} }] } }) { assessment { feasible } }`;

test('the account with the fewest tasks running goes first, and then its request with the fewest', () => {
  const [many, few, thread] = [{}, {}, {}];
  const running = [
    { account: 'a', request: many, thread },
    { account: 'b', thread },
    { account: 'b', thread },
  ];
  const waiting = [{ account: 'b' }, { account: 'a', request: many }, { account: 'a', request: few }];
  expect(nextInTurn([...running, ...waiting], 4)).toBe(waiting[2]);
  expect(nextInTurn([...running, ...waiting], 3)).toBeUndefined();
  expect(nextInTurn([...running, ...waiting, { account: 'c' }], 3)).toEqual({ account: 'c' });
  expect(nextInTurn([...running, { account: 'c' }], 1)).toBeUndefined();
});

test("one key's what-ifs, which fill the threads, leave another key's to be answered", async () => {
  const [begun, gate] = ['begun', 'open'].map((name) => join(temporaryFolder(), name));
  const slow = simulatorThat(`
    const fs = await import('node:fs');
    fs.appendFileSync('${begun}', '.');
    while (!fs.existsSync('${gate}')) await new Promise((resolve) => setTimeout(resolve, 20))`);
  const { context, url } = await apiFor({ workers: 0, simulators: { slow } });
  await saveChain(context);
  const [hog, other] = await Promise.all(['hog', 'other'].map((name) => createKey(context.database, name, 'READ')));
  const held = Array.from({ length: 8 }, () => graphql(url, `{ ${whatIf('simulator: "slow"')} }`, {}, hog));
  await until(() => existsSync(begun) && readFileSync(begun).length >= 3);
  expect(await graphql(url, `{ ${whatIf('simulator: "dc"', 2)} }`, {}, other)).toEqual({
    whatIf: { assessment: { feasible: true } },
  });
  writeFileSync(gate, '');
  expect(await Promise.all(held)).toEqual(Array(8).fill({ whatIf: { assessment: { feasible: false } } }));
});

test('a hundred what-ifs in one query are answered, without loading their network each time', async () => {
  const api = await apiFor({ workers: 0 });
  await saveChain(api.context);
  const sent = vi.spyOn(api.context.database.writePool, 'query');
  const fields = Array.from({ length: 100 }, (_, k) => `w${k}: ${whatIf('simulator: "dc"', 1 + (k % 2))}`);
  const answers = Object.values(await api.ask(`{ ${fields.join(' ')} }`));
  expect(answers).toEqual(fields.map((_, k) => ({ assessment: { feasible: k % 2 === 1 } })));
  expect(sent.mock.calls.length).toBeLessThan(100);
});

test('a model that is too large for EXACT is refused before it is queued', async () => {
  const api = await apiFor({ workers: 0 });
  const count = 400;
  const [scenarioId] = await saveChain(api.context, {
    buses: Array.from({ length: count }, (_, k) => makeBus({ key: `${k}`, reference: k === 0 })),
    generators: CHAIN.generators,
    corridors: Array.from({ length: count }, (_, k) =>
      makeCorridor({ key: `${k}`, fromBus: k, toBus: (k + 1) % count, xPu: 0.1, maxAdd: 3 }),
    ),
  });
  const settings = { strategy: 'EXACT', security: 'N_MINUS_1' };
  // 401 cases, each of 400 corridors and their 1,200 candidates.
  expect(await api.mutate('runStart', { scenarioIds: [scenarioId], settings }, 'run { id }')).toMatchObject({
    run: null,
    userErrors: [{ message: expect.stringContaining('not 641600'), field: ['settings', 'strategy'] }],
  });
});
