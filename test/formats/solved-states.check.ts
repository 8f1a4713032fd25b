import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { readPaths } from '../../src/cli/input.js';
import { readNetwork } from '../../src/formats/read.js';
import { referencePath } from '../support/reference-data.js';
import { flowOf, largestGap } from './support.js';

const TOLERANCE = { pu: 1e-3, degrees: 0.1 };
/** Its stored state takes MAG2 for line charging, so it is no solution of the file as written. */
const NOT_AS_WRITTEN: Record<string, typeof TOLERANCE> = { 'IEEE300Bus.raw': { pu: 2e-3, degrees: 0.1 } };

const files = readdirSync(referencePath('powerflow/controls')).filter((name) => name.endsWith('.raw'));

test('the solved cases are all there', () => expect(files).toHaveLength(9));

describe.each(files)('%s', (name) => {
  test.each(['its own', 'flat'])('gives its stored state from %s voltages', async (start) => {
    const imported = await readNetwork(await readPaths([referencePath('powerflow/controls', name)]));
    const stored = imported.network.buses;
    const { vaDeg } = stored.find(({ reference }) => reference)!;
    const buses = stored.map((bus) => (start === 'flat' && !bus.reference ? { ...bus, vmPu: 1, vaDeg } : bus));
    const flow = await flowOf({ ...imported, network: { ...imported.network, buses } }, { qLimits: 'switching' });
    const { pu, degrees } = NOT_AS_WRITTEN[name] ?? TOLERANCE;
    expect(
      largestGap(
        flow.buses.vm,
        stored.map((bus) => bus.vmPu),
      ),
    ).toBeLessThan(pu);
    expect(
      largestGap(
        flow.buses.vaDeg,
        stored.map((bus) => bus.vaDeg),
      ),
    ).toBeLessThan(degrees);
  });
});
