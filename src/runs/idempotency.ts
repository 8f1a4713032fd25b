import { DEFAULT_CRITERIA } from '../grid/criteria.js';
import { beyondDefaults, hashOf } from '../grid/identity.js';
import { DEFAULT_SETTINGS } from '../grid/settings.js';
import { refusal } from '../service/input-checks.js';
import type { RunRequest } from './request.js';

/** What tells a retry from another request under the same key. Null without a key. To spell out a default is a retry. */
export function requestHashOf(request: Omit<RunRequest, 'scenarioIds'>): string | null {
  if (!request.idempotencyKey) return null;
  const { criteria, ...settings } = request.settings ?? {};
  return hashOf({
    ...beyondDefaults(request, { jointly: false, rounds: 1 }, ['startedBy']),
    settings: beyondDefaults(settings, DEFAULT_SETTINGS),
    criteria: criteria && beyondDefaults(criteria, DEFAULT_CRITERIA),
  });
}

/** The run or study that a key started, unless that was with other input. Earlier versions kept no hash to tell by. */
export function retried<Earlier extends { id: number; requestHash: string | null }>(
  noun: string,
  earlier: Earlier,
  requestHash: string | null,
): Earlier {
  if (earlier.requestHash === null || earlier.requestHash === requestHash) return earlier;
  throw refusal(
    `This idempotencyKey started ${noun} ${earlier.id}, with other input. Use a new key.`,
    'idempotencyKey',
  );
}
