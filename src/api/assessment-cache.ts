import { LRUCache } from 'lru-cache';
import type { Assessment, Review } from '../search/findings.js';
import type { Context } from '../service/context.js';
import type { AssessedPlan } from '../tasks/assessed-plan.js';
import { type Asker, runTask } from '../tasks/pool/pool.js';

/** How many cases and violations a server remembers, at some hundreds of bytes each. */
const MOST_FINDINGS = 100_000;
const MOST_PLANS = 100;
/** Long enough to read through a table of cases. */
const REMEMBERED_MS = 300_000;

type Solved = Pick<Review, 'assessment'> & Partial<Review>;

const remembered = new WeakMap<Context, LRUCache<string, Solved>>();

function recentOf(context: Context): LRUCache<string, Solved> {
  const recent =
    remembered.get(context) ??
    new LRUCache<string, Solved>({
      max: MOST_PLANS,
      maxSize: MOST_FINDINGS,
      sizeCalculation: ({ assessment: { cases, overloads, busViolations } }) =>
        cases.length + overloads.length + busViolations.length,
      ttl: REMEMBERED_MS,
    });
  remembered.set(context, recent);
  return recent;
}

/**
 * Solves plans in all their cases for one request, each only once. What is solved is remembered for later requests too,
 * so that a further page of cases costs nothing. What is under way is not shared, since it ends if its caller leaves.
 */
export class AssessmentCache {
  private readonly assessments = new Map<string, Promise<Assessment>>();
  private readonly reviews = new Map<string, Promise<Review>>();

  constructor(
    private readonly context: Context,
    private readonly asker: Asker,
  ) {}

  assess(assessed: AssessedPlan): Promise<Assessment> {
    return once(this.assessments, assessed, async (key) => {
      const known = recentOf(this.context).get(key) ?? (await this.reviews.get(key));
      if (known) return known.assessment;
      const assessment = await runTask(this.context, 'assess', assessed, this.asker);
      if (!recentOf(this.context).has(key)) this.remember(assessed, key, { assessment });
      return assessment;
    });
  }

  review(assessed: AssessedPlan): Promise<Review> {
    return once(this.reviews, assessed, async (key) => {
      const known = recentOf(this.context).get(key);
      if (known?.reasons) return known as Review;
      const review = await runTask(this.context, 'review', assessed, this.asker);
      this.remember(assessed, key, review);
      return review;
    });
  }

  private remember({ dispatchRunId }: AssessedPlan, key: string, solved: Solved): void {
    // Networks and scenarios never change, but a run's dispatch does until it ends.
    if (dispatchRunId === null) recentOf(this.context).set(key, solved);
  }
}

function once<Result>(begun: Map<string, Result>, assessed: AssessedPlan, work: (key: string) => Result): Result {
  const key = JSON.stringify(assessed);
  if (!begun.has(key)) begun.set(key, work(key));
  return begun.get(key)!;
}
