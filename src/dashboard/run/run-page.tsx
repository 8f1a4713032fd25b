import type { VNode } from 'preact';
import { useMemo, useRef, useState } from 'preact/hooks';
import { fetchAssessment, fetchReasonsAndWarnings, fetchOutagedElements } from '../queries/assessment.js';
import { hasEnded, type RunWithHistory } from '../queries/runs.js';
import { type Case, intactCase, fetchFlows, fetchAdditions } from '../queries/solutions.js';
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
import { planDrawing, planLegend } from './plan-drawing.js';
import { RunHeader } from './run-header.js';
import { RunStanding } from './run-standing.js';
import { placesOf, type Selection } from './selection.js';
import { Timeline } from './timeline.js';
import { useRun } from './use-run.js';
import { Warnings } from './warnings.js';
import { inServiceBy, scenariosIn, yearOf } from './years.js';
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
  const firstCaseIn = (year: number | null): Case => intactCase(scenariosIn(year, run)[0]);
  const [shown, setShown] = useState(firstCaseIn(run.years.at(-1) ?? null));
  // The year is always that of the case, so one year's flows cannot be drawn on another's network.
  const year = yearOf(shown.scenario, run);
  const [selected, setSelected] = useState<Selection>(null);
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
  const reasons = (plan?.id === finalId && review?.reasons) || noReasons;
  const built = useMemo(() => plan && inServiceBy(year, plan.additions), [plan, year]);
  const drawing = useMemo(
    () => grid && planDrawing(grid, built ?? [], solved?.flows, solved?.lost ?? [], run.costUnit),
    [grid, built, solved, run.costUnit],
  );
  const marked = useMemo(
    () => placesOf(selected).flatMap((place) => (grid && findDrawnElement(grid, place)) ?? []),
    [grid, selected],
  );
  const show: ShowCase = (which, place) => {
    setShown(which);
    setSelected(place);
    map.current!.scrollIntoView({ block: 'nearest', behavior: 'smooth' });
  };
  const showYear = (chosen: number): void => {
    setShown(firstCaseIn(chosen));
    setSelected(null);
  };
  const select = (selection: Selection): void => {
    const from = selection && 'year' in selection ? selection.year : null;
    if (from !== null && from > year!) showYear(from);
    setSelected(selection);
  };
  const convergence = <Convergence curves={[{ run, label: 'Best plan', colour: COLOURS.built }]} />;

  return (
    <>
      <RunHeader
        run={run}
        scenarioId={shown.scenario.id}
        year={year}
        hasCoordinates={!!grid?.layout.geographic}
        mayWrite={mayWrite}
      />
      <ErrorNotice
        error={run.error === null ? (planError ?? assessed.error ?? reviewed.error) : { message: run.error }}
      />
      {run.resumedFromBest && <p class="notice info">{run.resumedFromBest}</p>}
      <RunStanding run={run} />
      <Warnings warnings={review?.warnings ?? []} />
      <HeadlineFigures
        run={run}
        grid={grid}
        year={year}
        additions={built}
        flows={solved?.flows}
        warnings={review?.warnings.length ?? 0}
      />
      {findings && findings.violated.totalCount > 0 && (
        <InfeasibilityReport run={run} findings={findings} onShow={show} />
      )}
      <div class={year === null ? 'panels' : 'panels tall'}>
        <section class="card network" ref={map}>
          <header>
            <h2>Network{year !== null && ` in ${year}`}</h2>
            {plan && !solved && !planError && <span class="muted">Solving…</span>}
            {solved?.flows.buses.length === 0 && <span class="bad">No power flow solution</span>}
            <CasePicker run={run} shown={shown} binding={findings?.bindingCase ?? null} onPick={setShown} />
          </header>
          {grid && drawing ? (
            <Diagram layout={grid.layout} drawing={drawing} selected={marked} />
          ) : (
            <Placeholder error={gridError} text="Drawing the network…" />
          )}
          <Legend entries={planLegend(grid, plan?.additions ?? [])} />
        </section>
        {year === null ? (
          convergence
        ) : (
          <Timeline
            run={run}
            year={year}
            additions={plan?.additions}
            reasons={reasons}
            selected={selected}
            onYear={showYear}
            onSelect={select}
            onShow={show}
          />
        )}
      </div>
      <section class="card">
        <header>
          <h2>Build list{year !== null && ` up to ${year}`}</h2>
          {built && built.length > 0 && (
            <span class="muted">
              {formatCount(built.length, year === null && built[0].kind !== 'projects' ? 'place' : 'addition')}
            </span>
          )}
        </header>
        {built ? (
          <BuildList
            run={run}
            year={year}
            additions={built}
            reasons={reasons}
            selected={selected}
            onSelect={select}
            onShow={show}
          />
        ) : (
          <Placeholder
            text={bestId ? 'Loading…' : hasEnded(run) ? 'The run ended without a plan.' : 'Waiting for the first plan…'}
          />
        )}
      </section>
      {year !== null && <div class="panels single">{convergence}</div>}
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
