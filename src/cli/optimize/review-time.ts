import type { Run } from '../../store/generated/index.js';

/** After a search with a time limit, the review gets this share of the limit, within these bounds. */
const SHARE = 0.05;
const [LEAST_SECONDS, MOST_SECONDS] = [2, 30];

/** How long the review may take unless the user says. It also gets what the search left of its time. */
export function reviewSecondsAfter({ maxSeconds, elapsedSeconds }: Pick<Run, 'maxSeconds' | 'elapsedSeconds'>): number {
  if (maxSeconds === null) return Infinity;
  const unused = Math.max(maxSeconds - elapsedSeconds, 0);
  return unused + Math.min(Math.max(SHARE * maxSeconds, LEAST_SECONDS), MOST_SECONDS);
}

export function parseReviewSeconds(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (text.trim() !== '' && Number(text) >= 0) return Number(text);
  throw new Error('--review-seconds must be a number of seconds, 0 or more.');
}
