// bench:solver beside the KLU baseline. They take turns, and each keeps its best time.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { referencePath } from '../test/support/reference-data.js';
import { runBaseline, type SolverTiming } from './baseline.js';
import { table } from './table.js';

const TARGETS = { case24_ieee_rts: 1, case118: 1, case1354pegase: 0.5, case2869pegase: 0.5, case9241pegase: 0.5 };
const TURNS = 3;

const row = table('Buses', 'Gridwright, µs', 'KLU, µs', 'Ratio', 'Target', 'Checksums');
for (const [name, target] of Object.entries(TARGETS)) {
  const path = referencePath('powerflow', `${name}.m`);
  const command = ['--import', 'tsx', join(import.meta.dirname, 'solver.ts'), path];
  const turns = Array.from({ length: TURNS }, (): SolverTiming[] => [
    JSON.parse(execFileSync(process.execPath, command, { encoding: 'utf8' })),
    runBaseline(path),
  ]);
  const [ours, theirs] = [0, 1].map((side) => Math.min(...turns.map((turn) => turn[side].microsecondsPerSolve)));
  const same = turns.every(([a, b]) => a.checksum === b.checksum);
  row(turns[0][0].buses, ours, theirs, (ours / theirs).toFixed(2), target.toFixed(1), same ? 'equal' : 'DIFFERENT');
}
