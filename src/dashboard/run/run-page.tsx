import type { VNode } from 'preact';
import { useMemo, useRef, useState } from 'preact/hooks';
import { fetchAssessment, fetchReasonsAndWarnings, fetchOutagedElements } from '../queries/assessment.js';
import { hasEnded, type RunWithHistory } from '../queries/runs.js';
import { type Case, intactCase, fetchFlows, fetchAdditions, type BusOrCorridor } from '../queries/solutions.js';
import { Convergence } from '../chart/convergence.js';
import { COLOURS } from '../common/colours.js';
import { formatCount } from '../common/format.js';
import { Legend } from '../common/legend.js';
import { ErrorNotice, Placeholder } from '../common/notices.js';
import { useFetch } from '../common/use-fetch.js';
import { Diagram } from '../diagram/diagram.js';
import { findDrawnElement } from '../diagram/grid-drawing.js';
import { useGrid } from '../diagram/use-grid.js';
import { BuildList } from './build-list.js';
import type { ShowCase } from './case-link.js';
import { CasePicker } from './case-picker.js';
import { CaseTable } from './case-table.js';
import { HeadlineFigures } from './headline-figures.js';
import { InfeasibilityReport } from './infeasibility-report.js';
import { Margins } from './margins.js';
import { PLAN_LEGEND, planDrawing } from './plan-drawing.js';
import { RunHeader } from './run-header.js';
import { useRun } from './use-run.js';
import { Warnings } from './warnings.js';
import { caseId } from './labels.js';

export function RunPage({ id, mayWrite }: { id: string; mayWrite: boolean }): VNode {
  const { data: run, error } = useRun(id);
  if (!run) return <Placeholder error={error} />;
  return (
    <>
      <ErrorNotice error={error} />
      <RunView run={run} mayWrite={mayWrite} />
    </>
  );
}

function RunView({ run, mayWrite }: { run: RunWithHistory; mayWrite: boolean }): VNode {
  const [shown, setShown] = useState<Case>(intactCase(run.scenarios[0]));
  const [selected, setSelected] = useState<BusOrCorridor | null>(null);
  const map = useRef<HTMLElement>(null);
  const { data: grid, error: gridError } = useGrid(run.network.id);
  const bestId = run.best?.id ?? null;
  const { data: plan, error: planError } = useFetch(
    bestId && run.id,
    async () => {
      const [additions, flows, lost] = await Promise.all([
        fetchAdditions(bestId!),
        fetchFlows(bestId!, shown),
        fetchOutagedElements(run.network.id, shown),
      ]);
      return { id: bestId!, additions, flows, lost, shown };
    },
    `${bestId} ${caseId(shown)}`,
  );
  // Until the chosen case is solved, the flows at hand are those of another.
  const solved = plan && caseId(plan.shown) === caseId(shown) ? plan : undefined;
  // These take a solve of every case, so they wait for the final plan.
  const finalId = hasEnded(run) ? bestId : null;
  const assessed = useFetch(finalId, () => fetchAssessment(run.id));
  const reviewed = useFetch(finalId, () => fetchReasonsAndWarnings(finalId!));
  const findings = assessed.data;
  const review = reviewed.data;
  const noReasons = reviewed.error ? '–' : finalId ? 'Solving…' : 'Once the run ends';
  const drawing = useMemo(
    () => grid && planDrawing(grid, plan?.additions ?? [], solved?.flows, solved?.lost ?? [], run.costUnit),
    [grid, plan, solved, run.costUnit],
  );
  const target = useMemo(() => (grid && selected ? findDrawnElement(grid, selected) : null), [grid, selected]);
  const show: ShowCase = (which, place) => {
    setShown(which);
    setSelected(place);
    map.current!.scrollIntoView({ block: 'nearest', behavior: 'smooth' });
  };

  return (
    <>
      <RunHeader
        run={run}
        scenarioId={shown.scenario.id}
        hasCoordinates={!!grid?.layout.geographic}
        mayWrite={mayWrite}
      />
      <ErrorNotice
        error={run.error === null ? (planError ?? assessed.error ?? reviewed.error) : { message: run.error }}
      />
      {run.resumedFromBest && <p class="notice info">{run.resumedFromBest}</p>}
      <Warnings warnings={review?.warnings ?? []} />
      <HeadlineFigures
        run={run}
        grid={grid}
        additions={plan?.additions}
        flows={solved?.flows}
        warnings={review?.warnings.length ?? 0}
      />
      {findings && findings.violated.totalCount > 0 && (
        <InfeasibilityReport run={run} findings={findings} onShow={show} />
      )}
      <div class="panels">
        <section class="card network" ref={map}>
          <header>
            <h2>Network</h2>
            {plan && !solved && !planError && <span class="muted">Solving…</span>}
            {solved?.flows.buses.length === 0 && <span class="bad">No power flow solution</span>}
            <CasePicker run={run} shown={shown} binding={findings?.bindingCase ?? null} onPick={setShown} />
          </header>
          {grid && drawing ? (
            <Diagram layout={grid.layout} drawing={drawing} selected={target} />
          ) : (
            <Placeholder error={gridError} text="Drawing the network…" />
          )}
          <Legend entries={PLAN_LEGEND} />
        </section>
        <Convergence curves={[{ run, label: 'Best plan', colour: COLOURS.built }]} />
      </div>
      <section class="card">
        <header>
          <h2>Build list</h2>
          {plan && plan.additions.length > 0 && (
            <span class="muted">{formatCount(plan.additions.length, 'place')}</span>
          )}
        </header>
        {plan ? (
          <BuildList
            run={run}
            additions={plan.additions}
            reasons={(plan.id === finalId && review?.reasons) || noReasons}
            selected={selected}
            onSelect={setSelected}
            onShow={show}
          />
        ) : (
          <Placeholder
            text={bestId ? 'Loading…' : hasEnded(run) ? 'The run ended without a plan.' : 'Waiting for the first plan…'}
          />
        )}
      </section>
      {findings && (
        <div class={findings.cases.totalCount > 1 ? 'halves' : ''}>
          {findings.cases.totalCount > 1 && (
            <CaseTable run={run} count={findings.cases.totalCount} shown={shown} onShow={show} />
          )}
          <Margins run={run} margins={findings.margins} onShow={show} />
        </div>
      )}
    </>
  );
}
