import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { PastRunDocument } from '../generated/operations.js';
import { request, required } from '../queries/client.js';
import type { Problem } from '../queries/subject.js';
import { Placeholder } from '../common/notices.js';
import { useFetch } from '../common/use-fetch.js';
import { PlanView } from '../plan/plan-view.js';
import { useViews } from '../plan/use-views.js';
import { ViewPicker } from '../plan/view-picker.js';
import { PastRun } from './past-run.js';
import { RunForm } from './run-form.js';
import { UploadForm } from './upload-form.js';

/** With `pastId`, the form begins as that run was. */
export function StartPage({ mayWrite, pastId }: { mayWrite: boolean; pastId: string | null }): VNode {
  const [networkId, setNetworkId] = useState<string | null>(null);
  const [checked, setChecked] = useState<Problem | null>(null);
  const past = useFetch(pastId, async () =>
    required((await request(PastRunDocument, { id: pastId! })).run, `run ${pastId}`),
  );
  if (!mayWrite) return <p class="notice warning">This API key may only read. Starting a run needs the write role.</p>;
  if (pastId && !past.data) return <Placeholder error={past.error} />;
  const choose = (id: string): void => {
    setNetworkId(id);
    setChecked(null);
  };
  return (
    <>
      <header class="heading">
        <div>
          <h1>{pastId ? `Run ${pastId} again, with a change` : 'New run'}</h1>
          <p>
            {pastId
              ? 'What you leave alone stays as it was, and so do the settings that this form does not show.'
              : 'Upload a case, or go straight on with a network that is already here.'}
          </p>
        </div>
      </header>
      <div class="halves">
        <UploadForm onImported={choose} />
        <PastRun.Provider value={past.data ?? null}>
          <RunForm networkId={networkId ?? past.data?.network.id ?? null} onNetwork={choose} onCheck={setChecked} />
        </PastRun.Provider>
      </div>
      {checked && <Check key={JSON.stringify(checked)} problem={checked} />}
    </>
  );
}

/** The grid as it is, under what the form says. Nothing is stored. */
function Check({ problem }: { problem: Problem }): VNode {
  const views = useViews(problem, null, 'before');
  const title = useRef<HTMLHeadingElement>(null);
  useEffect(() => {
    title.current!.focus({ preventScroll: true });
    title.current!.scrollIntoView({ behavior: 'smooth' });
  }, [problem]);
  const heading = (
    <div class="toolbar">
      <h2 ref={title} tabIndex={-1}>
        The grid as it is, in {problem.scenarios.map(({ name }) => name).join(', ')}
      </h2>
      {views.views.length > 1 && <ViewPicker {...views} />}
    </div>
  );
  return <PlanView problem={problem} view={views.current} onChange={views.onView} heading={() => heading} />;
}
