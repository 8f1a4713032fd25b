import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Run, RunWithHistory } from '../queries/runs.js';
import { type Addition, loadPlan } from '../queries/solutions.js';
import { Convergence } from '../chart/convergence.js';
import { COLOURS } from '../common/colours.js';
import { criteriaInFull } from '../common/criteria-labels.js';
import { counted, duration, figure } from '../common/format.js';
import { Legend } from '../common/legend.js';
import { Failure, Pending } from '../common/notices.js';
import { methodOf, scenariosOf, Status, titleOf, Verdict } from '../common/run-labels.js';
import { useLoad } from '../common/use-load.js';
import { Diagram } from '../diagram/diagram.js';
import { useGrid } from '../diagram/use-grid.js';
import { useRun } from '../run/use-run.js';
import { totalOf } from '../run/wording.js';
import { PairTable } from './pair-table.js';
import { PAIR_LEGEND, pairDrawing, pairsOf } from './pairs.js';

export function ComparePage({ ids }: { ids: string[] }): VNode {
  const a = useRun(ids[0]);
  const b = useRun(ids[1]);
  return a.data && b.data ? <Comparison a={a.data} b={b.data} /> : <Pending error={a.error ?? b.error} />;
}

function Comparison({ a, b }: { a: RunWithHistory; b: RunWithHistory }): VNode {
  const { data: grid, error: gridError } = useGrid(a.network.id);
  const { data: plans, error } = useLoad(
    'plans',
    () => Promise.all([a, b].map(async ({ best }) => (best ? loadPlan(best.id) : []))),
    `${a.best?.id} ${b.best?.id}`,
  );
  const pairs = useMemo(() => (plans ? pairsOf(plans[0], plans[1]) : []), [plans]);
  const drawing = useMemo(() => grid && pairDrawing(grid, pairs), [grid, pairs]);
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
              `Their best plans agree in ${counted(pairs.length - differing, 'place')} and differ in ${differing}.`}
          </p>
        </div>
      </header>
      <Failure error={error} />
      {a.network.id !== b.network.id && (
        <p class="notice warning">The runs are of different networks. A's is drawn, and elements are matched by key.</p>
      )}
      {criteriaInFull(a) !== criteriaInFull(b) && (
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
            <Pending error={gridError} />
          )}
          <Legend entries={PAIR_LEGEND} />
        </section>
        <Convergence curves={curves} />
      </div>
      <section class="card">
        <header>
          <h2>Build lists</h2>
        </header>
        <PairTable pairs={pairs} />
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
          <a href={`#/runs/${run.id}`}>{titleOf(run)}</a> <Status run={run} />
        </h2>
        <small class="line">
          {scenariosOf(run)} · {criteriaInFull(run)} · {methodOf(run)} · {counted(run.evaluations, 'plan')} in{' '}
          {duration(run.elapsedSeconds)}
        </small>
        <Verdict score={run.best} /> {plan && `· ${totalOf(plan, 'corridors')} and ${totalOf(plan, 'buses')}`}
      </div>
      <span class="value" title="Cost of the best plan">
        {figure(run.best?.cost)}
      </span>
    </section>
  );
}
