import type { FailureReason } from '../grid/objective.js';

export const TOLERANCE_PU = 1e-8;
const MAX_FACTORIZATIONS = 30;

/** Factors are kept while each step shrinks the mismatch to this fraction or less. */
const REUSE_RATIO = 0.03;

/** What Newton's method needs of a system of equations. The kernel is one, and describes each function. */
export interface Equations {
  mismatch(): number;
  refactor(): number;
  solve(): void;
  advance(): number;
}

/** A cheaper way to the same solution. That it fails says nothing of whether there is one. */
export interface Shortcut {
  /** `switched` says whether any bus may have changed its type since the last call. */
  solve(tolerancePu: number, switched: boolean): boolean;
  /** Of the last call. */
  readonly steps: number;
}

/** Newton-Raphson on the kernel's arrays. It knows nothing of reactive limits. */
export class Newton {
  /** The steps taken since the caller last reset this. */
  iterations = 0;
  /** Whether the factors belong to the present matrix and bus types, at voltages close to the present ones. */
  factored = false;

  /** While this is set, it solves in Newton's place. */
  shortcut: Shortcut | null = null;
  private switched = false;

  constructor(public equations: Equations) {}

  /** To be called when the buses' types have been set anew. */
  switchTypes(): void {
    this.factored = false;
    this.switched = true;
  }

  /** Null on success. It gives up once more than `patience` full steps have failed to shrink the mismatch. */
  solve(tolerancePu: number, patience: number): FailureReason | null {
    const { equations, shortcut } = this;
    if (shortcut) {
      const solved = shortcut.solve(tolerancePu, this.switched);
      this.switched = false;
      this.iterations += shortcut.steps;
      return solved ? null : 'DIVERGED';
    }
    let factorizations = 0;
    for (let mismatch = equations.mismatch(); !(mismatch < tolerancePu); this.iterations++) {
      if (!(mismatch < Infinity)) return 'DIVERGED';
      const fresh = !this.factored;
      if (fresh && ++factorizations > MAX_FACTORIZATIONS) return 'ITERATION_LIMIT';
      if (fresh && !equations.refactor()) return 'SINGULAR';
      equations.solve();
      equations.advance();
      const next = equations.mismatch();
      this.factored = next < REUSE_RATIO * mismatch || next < tolerancePu;
      if (fresh && next >= mismatch && patience-- === 0) return 'DIVERGED';
      mismatch = next;
    }
    return null;
  }
}
