import type { VNode } from 'preact';
import { COLOURS } from '../../drawing/colours.js';
import { UnmendableCasesDocument } from '../generated/operations.js';
import { request, required } from '../queries/client.js';
import { hasEnded, type RunWithHistory } from '../queries/runs.js';
import { storedSolution } from '../queries/subject.js';
import { Convergence } from '../chart/convergence.js';
import { ErrorNotice, Placeholder } from '../common/notices.js';
import { useFetch } from '../common/use-fetch.js';
import { PlanView, type SearchParts } from '../plan/plan-view.js';
import type { View } from '../plan/use-plan.js';
import { useViews } from '../plan/use-views.js';
import { ViewPicker } from '../plan/view-picker.js';
import { Alternatives } from './alternatives.js';
import { Effort } from './effort.js';
import { RunHeader } from './run-header.js';
import { RunStanding } from './run-standing.js';
import { Sharing } from './sharing.js';
import { shortfallOf } from './shortfall.js';
import { useRun } from './use-run.js';

export function RunPage({ id, mayWrite }: { id: string; mayWrite: boolean }): VNode {
  const { data: run, error, reload } = useRun(id);
  if (!run) return <Placeholder error={error} />;
  return (
    <>
      <ErrorNotice error={error} />
      <RunView run={run} mayWrite={mayWrite} onChanged={reload} />
    </>
  );
}

function RunView(props: { run: RunWithHistory; mayWrite: boolean; onChanged: () => void }): VNode {
  const { run } = props;
  const ended = hasEnded(run);
  const best: View | null = run.best && { kind: 'best', subject: storedSolution(run.best.id), live: !ended };
  const views = useViews(run, best, 'best');
  const { data: unmendable } = useFetch(ended && run.best && !run.best.feasible ? run.id : null, async () => {
    return required((await request(UnmendableCasesDocument, { id: run.id })).run, `run ${run.id}`).unmendableCases;
  });
  const showAlternative = (id: string): void => {
    views.onView({ kind: 'alternative', subject: storedSolution(id) });
    scrollTo({ top: 0, behavior: 'smooth' });
  };
  const search: SearchParts = {
    effort: <Effort run={run} />,
    convergence: <Convergence curves={[{ run, label: 'Best plan', colour: COLOURS.built }]} />,
    alternatives: ended && run.best?.feasible && (
      <Alternatives run={run} shownId={views.current?.subject.id} onShow={showAlternative} />
    ),
    shortfall: unmendable && shortfallOf(run, unmendable),
    dcLowerBound: run.dcLowerBound,
    waiting: ended ? 'The run ended without a plan.' : 'Waiting for the first plan…',
  };
  return (
    <PlanView
      problem={run}
      view={views.current}
      onChange={views.onView}
      search={search}
      heading={(view, shown, hasCoordinates) => (
        <>
          <RunHeader {...props} />
          <Sharing {...props} {...{ shown, hasCoordinates }} solutionId={view?.subject.stored ? view.subject.id : null}>
            <ViewPicker {...views} />
          </Sharing>
          <ErrorNotice error={run.error === null ? null : { message: run.error }} />
          {run.resumedFromBest && <p class="notice info">{run.resumedFromBest}</p>}
          {run.settings.redispatch && view?.subject.stored === false && (
            <p class="notice info">This is solved with each scenario's own schedule, not with the run's redispatch.</p>
          )}
          <RunStanding run={run} />
        </>
      )}
    />
  );
}
