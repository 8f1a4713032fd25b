import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { runBaseline } from '../../bench/baseline.js';
import { referencePath } from '../support/reference-data.js';

test.each(['case24_ieee_rts', 'case118', 'case1354pegase', 'case2869pegase', 'case9241pegase'])(
  'bench:solver and the KLU baseline agree on %s',
  (name) => {
    const path = referencePath('powerflow', `${name}.m`);
    const printed = execFileSync('npm', ['run', '-s', 'bench:solver', '--', path], { encoding: 'utf8' });
    expect(JSON.parse(printed)).toEqual({ ...runBaseline(path), microsecondsPerSolve: expect.any(Number) });
  },
);
