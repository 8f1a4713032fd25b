import type { Plan } from '../grid/plan.js';
import { applyScenario } from '../grid/scenario.js';
import type { Assessment, PlanWarning } from '../search/findings.js';
import type { Problem } from '../search/problem.js';
import { mostlyUnrated, referenceBeyondLimits } from '../search/review.js';

/** Those of a review's warnings that take no further solve. */
export function quickWarnings(problem: Problem, plan: Plan, assessment: Assessment): PlanWarning[] {
  const found = [
    ['REFERENCE_BEYOND_LIMITS', referenceBeyondLimits(problem, assessment)],
    ['MOSTLY_UNRATED', mostlyUnrated(applyScenario(problem.network, problem.scenarios[0]), plan)],
  ] as const;
  return found.flatMap(([kind, message]) => (message ? { message, kind } : []));
}
