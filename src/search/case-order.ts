import { compareViolations } from '../grid/objective.js';
import type { CaseResult } from './findings.js';

/** Negative if `a` comes first: by its violations, and then by its highest loading. */
export function worstFirst(a: CaseResult, b: CaseResult): number {
  return compareViolations(b, a) || (b.maxLoading ?? 0) - (a.maxLoading ?? 0);
}
