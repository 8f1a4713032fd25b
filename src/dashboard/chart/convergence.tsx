import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { costHeading } from '../common/format.js';
import type { RunWithHistory, SolutionSummary } from '../queries/runs.js';
import { COLOURS } from '../../drawing/colours.js';
import type { LegendEntry } from '../../drawing/drawing.js';
import { Legend } from '../common/legend.js';
import { Chart, type Series } from './chart.js';

export interface Curve {
  run: RunWithHistory;
  label: string;
  colour: string;
}

/** How the best plan of one run, or of two, improved: the paper's Figure 7. */
export function Convergence({ curves }: { curves: Curve[] }): VNode {
  const [logarithmic, setLogarithmic] = useState(true);
  const costs = curves.flatMap(({ run, label, colour }): Series[] => [
    { label, colour, dashed: true, points: steps(run, (best) => !best.feasible, 'cost') },
    { label, colour, dashed: false, points: steps(run, (best) => best.feasible, 'cost') },
  ]);
  const overloads = curves.map(({ run, label, colour }): Series => {
    return { label, colour, dashed: false, points: steps(run, (best) => best.converged, 'overloadMva') };
  });
  const units = new Set(curves.map(({ run }) => run.costUnit));
  const unit =
    units.size > 1
      ? curves.map(({ run, label }) => `${run.costUnit ?? 'no unit'} (${label})`).join(' and ')
      : curves[0].run.costUnit;
  const restarts = curves.length === 1 ? curves[0].run.convergence.restarts.map(({ sequence }) => sequence) : [];
  const axis = { logarithmic, evaluations: Math.max(...curves.map(({ run }) => run.evaluations)) };
  const legend: LegendEntry[] = [
    ...curves.map(({ label, colour }): LegendEntry => [label, colour, 'line']),
    ['Not yet feasible', COLOURS.muted, 'dashed'],
  ];
  if (restarts.length > 0) legend.push(['Restart', COLOURS.idle, 'tick']);

  return (
    <section class="card convergence">
      <header>
        <h2>Convergence</h2>
        <label class="inline">
          <input type="checkbox" checked={logarithmic} onChange={() => setLogarithmic(!logarithmic)} />
          Log scale
        </label>
      </header>
      <Chart title={`${costHeading('Cost', unit)}, by plans evaluated`} series={costs} restarts={restarts} {...axis} />
      <Chart title="Overload in MVA" series={overloads} restarts={[]} {...axis} />
      <Legend entries={legend} />
    </section>
  );
}

/** A measure of each best plan that counts, held until the next best or the run's last evaluation. */
function steps(
  run: RunWithHistory,
  counts: (best: SolutionSummary) => boolean,
  measure: 'cost' | 'overloadMva',
): Series['points'] {
  const bests = run.convergence.improvements;
  const points = new Map<number, number>();
  bests.forEach((best, index) => {
    if (!counts(best)) return;
    const value = best[measure]!;
    points.set(best.sequence, value);
    const next = bests.at(index + 1);
    if (next) points.set(next.sequence, next[measure] ?? value);
    else points.set(Math.max(best.sequence, run.evaluations), value);
  });
  return [...points];
}
