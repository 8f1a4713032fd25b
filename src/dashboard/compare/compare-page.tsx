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
import { investmentLabels, searchMethodLabel, scenarioNames, Status, runTitle, Verdict } from '../common/run-labels.js';
import { useFetch } from '../common/use-fetch.js';
import { Diagram } from '../diagram/diagram.js';
import type { DrawnElement } from '../diagram/drawing.js';
import { useGrid } from '../diagram/use-grid.js';
import { useRun } from '../run/use-run.js';
import { totalQuantityLabels } from '../run/labels.js';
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
    () => Promise.all([a, b].map(async ({ best }) => (best ? fetchAdditions(best.id) : []))),
    `${a.best?.id} ${b.best?.id}`,
  );
  const pairs = useMemo(() => (plans ? compareAdditions(plans[0], plans[1]) : []), [plans]);
  const drawing = useMemo(() => grid && comparisonDrawing(grid, pairs), [grid, pairs]);
  const discounted = [a, b].some(({ years, settings }) => years.length > 1 && settings.discountRate !== 0);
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
      {fullCriteriaLabel(a) !== fullCriteriaLabel(b) && (
        <p class="notice warning">
          The runs were planned under different criteria, so their costs and verdicts are not alike.
        </p>
      )}
      {a.years.join() !== b.years.join() ? (
        <p class="notice warning">
          The runs plan for different years{discounted && ', and each cost is a present value in its own first year'}.
        </p>
      ) : (
        discounted &&
        a.settings.discountRate !== b.settings.discountRate && (
          <p class="notice warning">The runs have different discount rates, so their present values are not alike.</p>
        )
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

function Side({ letter, run, plan }: { letter: string; run: Run; plan?: Addition[] }): VNode {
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
        <Verdict score={run.best} /> {plan && `· ${new Intl.ListFormat('en-GB').format(totalQuantityLabels(plan))}`}
      </div>
      <span class="value" title="Cost of the best plan">
        {formatCost(run.best?.cost, run.costUnit)}
      </span>
    </section>
  );
}
