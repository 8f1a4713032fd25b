import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Run, RunWithHistory } from '../queries/runs.js';
import { type Addition, fetchAdditions } from '../queries/solutions.js';
import { Convergence } from '../chart/convergence.js';
import { COLOURS } from '../common/colours.js';
import { fullCriteriaLabel } from '../common/criteria-labels.js';
import { formatCost, formatCount, formatDuration } from '../common/format.js';
import { Legend } from '../common/legend.js';
import { ErrorNotice, Placeholder } from '../common/notices.js';
import { searchMethodLabel, scenarioNames, Status, runTitle, Verdict } from '../common/run-labels.js';
import { useFetch } from '../common/use-fetch.js';
import { Diagram } from '../diagram/diagram.js';
import { useGrid } from '../diagram/use-grid.js';
import { useRun } from '../run/use-run.js';
import { totalQuantityLabel } from '../run/labels.js';
import { ComparisonTable } from './comparison-table.js';
import { COMPARISON_LEGEND, comparisonDrawing, compareAdditions } from './comparison.js';

export function ComparePage({ ids }: { ids: string[] }): VNode {
  const a = useRun(ids[0]);
  const b = useRun(ids[1]);
  return a.data && b.data ? <Comparison a={a.data} b={b.data} /> : <Placeholder error={a.error ?? b.error} />;
}

function Comparison({ a, b }: { a: RunWithHistory; b: RunWithHistory }): VNode {
  const { data: grid, error: gridError } = useGrid(a.network.id);
  const { data: plans, error } = useFetch(
    'plans',
    () => Promise.all([a, b].map(async ({ best }) => (best ? fetchAdditions(best.id) : []))),
    `${a.best?.id} ${b.best?.id}`,
  );
  const pairs = useMemo(() => (plans ? compareAdditions(plans[0], plans[1]) : []), [plans]);
  const drawing = useMemo(() => grid && comparisonDrawing(grid, pairs), [grid, pairs]);
  const differing = pairs.filter(({ more }) => more).length;
  const curves = [
    { run: a, label: 'A', colour: COLOURS.built },
    { run: b, label: 'B', colour: COLOURS.other },
  ];
  return (
    <>
      <header class="heading">
        <div>
          <h1>Two runs compared</h1>
          <p>
            {plans &&
              `Their best plans agree in ${formatCount(pairs.length - differing, 'place')} and differ in ${differing}.`}
          </p>
        </div>
      </header>
      <ErrorNotice error={error} />
      {a.network.id !== b.network.id && (
        <p class="notice warning">The runs are of different networks. A's is drawn, and elements are matched by key.</p>
      )}
      {a.costUnit !== b.costUnit && <p class="notice warning">The runs' costs are in different units.</p>}
      {fullCriteriaLabel(a) !== fullCriteriaLabel(b) && (
        <p class="notice warning">
          The runs were planned under different criteria, so their costs and verdicts are not alike.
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
            <span class="muted">Additions of A | B</span>
          </header>
          {grid && drawing ? (
            <Diagram layout={grid.layout} drawing={drawing} selected={null} />
          ) : (
            <Placeholder error={gridError} />
          )}
          <Legend entries={COMPARISON_LEGEND} />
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

function Side({ letter, run, plan }: { letter: string; run: Run; plan?: Addition[] }): VNode {
  return (
    <section class="card side">
      <span class={`letter side-${letter.toLowerCase()}`}>{letter}</span>
      <div>
        <h2>
          <a href={`#/runs/${run.id}`}>{runTitle(run)}</a> <Status run={run} />
        </h2>
        <small class="line">
          {scenarioNames(run)} · {fullCriteriaLabel(run)} · {searchMethodLabel(run)} ·{' '}
          {formatCount(run.evaluations, 'plan')} in {formatDuration(run.elapsedSeconds)}
        </small>
        <Verdict score={run.best} />{' '}
        {plan && `· ${totalQuantityLabel(plan, 'corridors')} and ${totalQuantityLabel(plan, 'buses')}`}
      </div>
      <span class="value" title="Cost of the best plan">
        {formatCost(run.best?.cost, run.costUnit)}
      </span>
    </section>
  );
}
