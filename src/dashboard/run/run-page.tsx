import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { request } from '../queries/client.js';
import { hasEnded, type RunWithHistory } from '../queries/runs.js';
import { type Addition, ASSESSMENT, type Case, loadFlows, loadPlan } from '../queries/solutions.js';
import { Convergence } from '../chart/convergence.js';
import { COLOURS } from '../common/colours.js';
import { Legend } from '../common/legend.js';
import { Failure, Pending } from '../common/notices.js';
import { useLoad } from '../common/use-load.js';
import { Diagram } from '../diagram/diagram.js';
import { targetOf } from '../diagram/plain-drawing.js';
import { useGrid } from '../diagram/use-grid.js';
import { BuildList } from './build-list.js';
import { CasePicker } from './case-picker.js';
import { Figures } from './figures.js';
import { PLAN_LEGEND, planDrawing } from './plan-drawing.js';
import { RunHeader } from './run-header.js';
import { useRun } from './use-run.js';
import { violationsOf } from './wording.js';

export function RunPage({ id, mayWrite }: { id: string; mayWrite: boolean }): VNode {
  const { data: run, error } = useRun(id);
  if (!run) return <Pending error={error} />;
  return (
    <>
      <Failure error={error} />
      <RunView run={run} mayWrite={mayWrite} />
    </>
  );
}

function RunView({ run, mayWrite }: { run: RunWithHistory; mayWrite: boolean }): VNode {
  const [shown, setShown] = useState<Case>({ scenario: run.scenarios[0], outage: null });
  const [selected, setSelected] = useState<Addition | null>(null);
  const { data: grid, error: gridError } = useGrid(run.network.id);
  const bestId = run.best?.id ?? null;
  const { data: plan, error: planError } = useLoad(
    bestId && run.id,
    async () => {
      const [additions, flows] = await Promise.all([loadPlan(bestId!), loadFlows(bestId!, shown)]);
      return { id: bestId!, additions, flows };
    },
    JSON.stringify([bestId, shown]),
  );
  const assessed = useLoad(hasEnded(run) ? bestId : null, () => request(ASSESSMENT, { id: bestId }));
  const findings = assessed.data?.solution.assessment;
  const remaining = findings ? violationsOf(findings, run) : [];
  const drawing = useMemo(() => grid && planDrawing(grid, plan?.additions ?? [], plan?.flows), [grid, plan]);
  const target = useMemo(() => (grid && selected ? targetOf(grid, selected) : null), [grid, selected]);

  return (
    <>
      <RunHeader
        run={run}
        scenarioId={shown.scenario.id}
        hasCoordinates={!!grid?.layout.geographic}
        mayWrite={mayWrite}
      />
      <Failure error={run.error === null ? (planError ?? assessed.error) : { message: run.error }} />
      {remaining.length > 0 && (
        <p class="notice warning">
          <strong>No feasible plan was found.</strong> With the best one, at worst, {remaining.join('; ')}.
        </p>
      )}
      <Figures run={run} grid={grid} additions={plan?.additions} flows={plan?.flows} />
      <div class="panels">
        <section class="card network">
          <header>
            <h2>Network</h2>
            {plan?.flows.buses.length === 0 && <span class="bad">No power flow solution</span>}
            <CasePicker run={run} shown={shown} binding={findings?.bindingCase ?? null} onPick={setShown} />
          </header>
          {grid && drawing ? (
            <Diagram layout={grid.layout} drawing={drawing} selected={target} />
          ) : (
            <Pending error={gridError} text="Drawing the network…" />
          )}
          <Legend entries={PLAN_LEGEND} />
        </section>
        <Convergence curves={[{ run, label: 'Best plan', colour: COLOURS.built }]} />
      </div>
      <section class="card">
        <header>
          <h2>Build list</h2>
        </header>
        {plan ? (
          <BuildList
            run={run}
            solutionId={plan.id}
            additions={plan.additions}
            selected={selected}
            onSelect={setSelected}
          />
        ) : (
          <Pending
            text={bestId ? 'Loading…' : hasEnded(run) ? 'The run ended without a plan.' : 'Waiting for the first plan…'}
          />
        )}
      </section>
    </>
  );
}
