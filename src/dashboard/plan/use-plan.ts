import {
  fetchFindings,
  fetchOutagedElements,
  fetchReview,
  type Findings,
  type OutagedElement,
  type Review,
} from '../queries/assessment.js';
import {
  type Addition,
  type Case,
  fetchFlows,
  fetchPlan,
  type Flows,
  intactCase,
  type Plan,
} from '../queries/solutions.js';
import { type Problem, type Subject, subjectId } from '../queries/subject.js';
import { useFetch } from '../common/use-fetch.js';
import { caseId } from './labels.js';
import { inServiceBy, yearOf } from './years.js';

/** A plan that a page can show. */
export interface View {
  kind: 'before' | 'best' | 'alternative' | 'changed';
  subject: Subject;
  /** A search may yet replace it, so it is not worth solving in every case. */
  live?: boolean;
  /** What the user has taken out of it. */
  dropped?: Addition[];
}

/** All of this is of one plan, whichever is on its way. */
export interface ShownPlan {
  view?: View;
  plan?: Plan;
  /** Undefined until the chosen case is solved. */
  solved?: { flows: Flows; lost: OutagedElement[]; exists: boolean };
  findings?: Findings;
  review?: Review;
  /** Another plan was asked for, and has not come yet. */
  stale: boolean;
  error?: Error;
}

export function usePlan(problem: Problem, wanted: View | null, shown: Case): ShownPlan {
  const wantedId = wanted && `${wanted.kind} ${subjectId(wanted.subject)}`;
  const loaded = useFetch(
    wanted && 'plan',
    async () => {
      const view = wanted!;
      const plan = await fetchPlan(view.subject);
      const solve = (which: Case): Promise<[Flows, OutagedElement[]]> =>
        Promise.all([fetchFlows(view.subject, which), fetchOutagedElements(problem.network.id, which)]);
      let exists = true;
      const [flows, lost] = await solve(shown).catch((error: Error) => {
        // The circuit that is out may be one that only another plan builds.
        const built = inServiceBy(yearOf(shown.scenario, problem), plan.additions).flatMap(({ works }) => works);
        if (shown.kind !== 'CIRCUITS' || built.some(({ key, action }) => key === shown.contingency && action === 'ADD'))
          throw error;
        exists = false;
        return solve(intactCase(shown.scenario));
      });
      return { id: wantedId, view, plan, solved: { flows, lost, exists }, caseId: caseId(shown) };
    },
    `${wantedId} ${caseId(shown)}`,
  );
  const { data } = loaded;
  const stale = data !== undefined && data.id !== wantedId;
  const view = data && (stale ? data.view : wanted!);
  const settled = view && !view.live ? subjectId(view.subject) : null;
  const assessed = useFetch(settled, () => fetchFindings(view!.subject));
  // Of a changed plan the user wants the verdict, and soon.
  const reviewable = view?.kind !== 'changed' && assessed.data ? settled : null;
  const reviewed = useFetch(reviewable, () => fetchReview(view!.subject, problem.settings.dispatch === 'ECONOMIC'));
  return {
    ...{ view, plan: data?.plan, stale, findings: assessed.data, review: reviewed.data },
    solved: data?.caseId === caseId(shown) ? data.solved : undefined,
    error: loaded.error ?? assessed.error ?? reviewed.error,
  };
}
