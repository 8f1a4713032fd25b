import { setMaxListeners } from 'node:events';
import type { Context } from '../service/context.js';
import { AssessmentCache } from './assessment-cache.js';
import type { Caller } from './guard/callers.js';
import { createLoaders, type Loaders } from './loaders.js';

/** What the resolvers of one request, or of one message of a subscription, work with. */
export interface RequestContext {
  context: Context;
  caller: Caller;
  load: Loaders;
  assessments: AssessmentCache;
  /** How many entries the lists of the answer have so far. */
  entries: number;
  /** Aborts when nobody waits for the answer any more. */
  signal: AbortSignal;
}

export function requestContext(context: Context, caller: Caller, signal: AbortSignal): RequestContext {
  // One request may wait on many tasks, each of which listens.
  setMaxListeners(0, signal);
  const load = createLoaders(context.database);
  return { context, caller, signal, entries: 0, load, assessments: new AssessmentCache(context, { caller, signal }) };
}
