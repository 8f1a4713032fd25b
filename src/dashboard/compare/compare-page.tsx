import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Run, RunWithHistory } from '../queries/runs.js';
import { fetchPlan, type Plan } from '../queries/solutions.js';
import { storedSolution } from '../queries/subject.js';
import { Convergence } from '../chart/convergence.js';
import { COLOURS } from '../../drawing/colours.js';
import { fullCriteriaLabel } from '../common/criteria-labels.js';
import { formatCost, formatCount, formatDuration } from '../common/format.js';
import { Legend } from '../common/legend.js';
import { ErrorNotice, Placeholder } from '../common/notices.js';
import { investmentLabels, searchMethodLabel, scenarioNames, Status, runTitle, Verdict } from '../common/run-labels.js';
import { useFetch } from '../common/use-fetch.js';
import { Diagram } from '../diagram/diagram.js';
import type { DrawnElement } from '../../drawing/drawing.js';
import { useGrid } from '../diagram/use-grid.js';
import { useRun } from '../run/use-run.js';
import { totalQuantityLabels } from '../plan/labels.js';
import { ComparisonTable } from './comparison-table.js';
import { compareAdditions } from './comparison.js';
import { comparisonDrawing, comparisonLegend } from './comparison-drawing.js';
import { agreementLabel } from './labels.js';

const NO_SELECTION: DrawnElement[] = [];

export function ComparePage({ ids }: { ids: string[] }): VNode {
  const a = useRun(ids[0]);
  const b = useRun(ids[1]);
  return a.data && b.data ? <Comparison a={a.data} b={b.data} /> : <Placeholder error={a.error ?? b.error} />;
}

function Comparison({ a, b }: { a: RunWithHistory; b: RunWithHistory }): VNode {
  const { data: grid, error: gridError } = useGrid(a.network.id);
  const { data: plans, error } = useFetch(
    'plans',
    () => Promise.all([a, b].map(async ({ best }) => best && fetchPlan(storedSolution(best.id)))),
    `${a.best?.id} ${b.best?.id}`,
  );
  const pairs = useMemo(
    () => (plans ? compareAdditions(plans[0]?.additions ?? [], plans[1]?.additions ?? []) : []),
    [plans],
  );
  const drawing = useMemo(() => grid && comparisonDrawing(grid, pairs), [grid, pairs]);
  const curves = [
    { run: a, label: 'A', colour: COLOURS.built },
    { run: b, label: 'B', colour: COLOURS.other },
  ];
  return (
    <>
      <header class="heading">
        <div>
          <h1>Two runs compared</h1>
          <p>{plans && agreementLabel(pairs)}</p>
        </div>
      </header>
      <ErrorNotice error={error} />
      {a.network.id !== b.network.id && (
        <p class="notice warning">The runs are of different networks. A's is drawn, and elements are matched by key.</p>
      )}
      {a.costUnit !== b.costUnit && <p class="notice warning">The runs' costs are in different units.</p>}
      {a.problem.id !== b.problem.id && (
        <p class="notice warning">
          The runs solve different problems, so their costs and verdicts are not alike.
          {a.problem.description !== b.problem.description &&
            ` A: ${a.problem.description}. B: ${b.problem.description}.`}
        </p>
      )}
      <div class="halves">
        <Side letter="A" run={a} plan={plans?.[0]} />
        <Side letter="B" run={b} plan={plans?.[1]} />
      </div>
      <div class="panels">
        <section class="card network">
          <header>
            <h2>Where they build</h2>
            <span class="muted">
              Additions of A | B{pairs.some(({ subject }) => subject.kind === 'projects') && ', ↑ uprated, − retired'}
            </span>
          </header>
          {grid && drawing ? (
            <Diagram layout={grid.layout} drawing={drawing} selected={NO_SELECTION} />
          ) : (
            <Placeholder error={gridError} />
          )}
          <Legend entries={comparisonLegend(grid, pairs)} />
        </section>
        <Convergence curves={curves} />
      </div>
      <section class="card">
        <header>
          <h2>Build lists</h2>
        </header>
        <ComparisonTable pairs={pairs} units={[a.costUnit, b.costUnit]} />
      </section>
    </>
  );
}

function Side({ letter, run, plan }: { letter: string; run: Run; plan?: Plan | null }): VNode {
  return (
    <section class="card side">
      <span class={`letter side-${letter.toLowerCase()}`}>{letter}</span>
      <div>
        <h2>
          <a href={`#/runs/${run.id}`}>{runTitle(run)}</a> <Status run={run} />
        </h2>
        <small class="line">
          {scenarioNames(run)} · {[fullCriteriaLabel(run), ...investmentLabels(run)].join(' · ')} ·{' '}
          {searchMethodLabel(run)} · {formatCount(run.evaluations, 'plan')} in {formatDuration(run.elapsedSeconds)}
        </small>
        {plan !== undefined && <Verdict score={plan} />}{' '}
        {plan && `· ${new Intl.ListFormat('en-GB').format(totalQuantityLabels(plan.additions))}`}
      </div>
      <span class="value" title="Cost of the best plan">
        {formatCost(plan?.totalCost, run.costUnit)}
      </span>
    </section>
  );
}
