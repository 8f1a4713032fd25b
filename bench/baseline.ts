import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { scratchFolder } from './server.js';

export interface SolverTiming {
  buses: number;
  microsecondsPerSolve: number;
  checksum: number;
}

let program: string | undefined;

/** Runs klu_newton.c on a case. It needs a C compiler and SuiteSparse (Debian: libsuitesparse-dev). */
export function runBaseline(casePath: string): SolverTiming {
  if (!program) {
    program = join(scratchFolder(), 'klu_newton');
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
