import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { gridwright } from '../support/processes.js';
import { CONTROLLED_CASE } from '../support/utility-files.js';

const folder = mkdtempSync(join(tmpdir(), 'gridwright-controls-'));
afterAll(() => rmSync(folder, { recursive: true }));
const path = join(folder, CONTROLLED_CASE.name);
writeFileSync(path, CONTROLLED_CASE.text);

const near = (value: number) => expect.closeTo(value, 3);
const json = async (...args: string[]) => JSON.parse((await gridwright([...args, path, '--json'])).stdout);
/** Behind 0.2 pu, 50 Mvar leave V with V² − V + 0.1 = 0. */
const SAGGED_PU = (1 + Math.sqrt(0.6)) / 2;

test('flow leaves taps and shunts where they are, and says what a link carries', async () => {
  const report = await json('flow');
  expect(report.buses.vm.slice(1, 3)).toEqual([near(SAGGED_PU), near(1)]);
  expect(report.moved).toBeUndefined();
  expect(report.links).toMatchObject({ from: [1], to: [5], pFromMw: [near(50.1)], pToMw: [near(-50)] });
});

test('flow --controls on moves them, and says how far', async () => {
  expect((await json('flow', '--controls', 'on')).moved).toEqual([
    { kind: 'SHUNT', key: '2', from: 0, to: 50 },
    { kind: 'TAP', key: '1-3', from: 1, to: near(0.95) },
  ]);
  expect((await gridwright(['flow', path, '--controls', 'on'])).stdout).toMatch(
    /DC +50\.10 +0\.00 +-50\.00 .*ST +20\.00\n.*Switched shunts at 2 +0 +50 +Mvar\nTap of 1-3 +1 +0\.95 +pu/s,
  );
});

test('under criteria they move, unless --controls is off', async () => {
  const lowest = async (...flags: string[]) =>
    (await json('contingencies', '--criteria', 'none', ...flags)).cases[0].minVmPu;
  expect(await lowest()).toBeGreaterThan(0.99);
  expect(await lowest('--controls', 'off')).toBeCloseTo(SAGGED_PU);
});
