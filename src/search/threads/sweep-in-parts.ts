import type { OutageCase } from '../cases/cases.js';
import type { SearchOptions } from '../problem.js';
import type { Crew } from './crew.js';
import type { PartsOf } from './jobs.js';

/** Enough parts to keep many threads busy to the end, and enough cases in each to be worth a message. */
const MAX_PARTS = 256;
const LEAST_CASES = 16;

/** Has a job go through these cases a part at a time, and tells `onSweep` how far it has come. */
export async function sweepInParts<Name extends 'judgeCases' | 'assessCases'>(
  crew: Crew,
  name: Name,
  common: PartsOf<Name>['common'],
  cases: readonly OutageCase[],
  onResult: (result: PartsOf<Name>['result']) => void,
  onSweep?: SearchOptions['onSweep'],
): Promise<void> {
  const total = cases.length;
  const size = Math.max(Math.ceil(total / MAX_PARTS), LEAST_CASES);
  const parts = Array.from({ length: Math.ceil(total / size) }, (_, k) => cases.slice(size * k, size * (k + 1)));
  onSweep?.({ solved: 0, total });
  await crew.run(name, common, parts as PartsOf<Name>['item'][], (result, part) => {
    onResult(result);
    onSweep?.({ solved: Math.min(size * (part + 1), total), total });
  });
}
