import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export interface SolverTiming {
  buses: number;
  microsecondsPerSolve: number;
  checksum: number;
}

let program: string | undefined;

/** Runs klu_newton.c on a case. It needs a C compiler and SuiteSparse (Debian: libsuitesparse-dev). */
export function runBaseline(casePath: string): SolverTiming {
  if (!program) {
    const folder = mkdtempSync(join(tmpdir(), 'gridwright-baseline-'));
    process.on('exit', () => rmSync(folder, { recursive: true }));
    program = join(folder, 'klu_newton');
    const source = join(import.meta.dirname, 'klu_newton.c');
    execFileSync('cc', [
      '-O3',
      '-fcx-limited-range',
      '-I/usr/include/suitesparse',
      source,
      '-lklu',
      '-lm',
      '-o',
      program,
    ]);
  }
  return JSON.parse(execFileSync(program, [casePath], { encoding: 'utf8' }));
}

export function baselineMicroseconds(casePath: string): number {
  return runBaseline(casePath).microsecondsPerSolve;
}
