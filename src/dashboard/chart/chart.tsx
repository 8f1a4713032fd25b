import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import uPlot from 'uplot';
import 'uplot/dist/uPlot.min.css';
import { COLOURS, FONT_FAMILY } from '../../drawing/colours.js';
import { formatCompact, formatNumber } from '../common/format.js';
import { useSize } from '../common/use-size.js';

export interface Series {
  label: string;
  colour: string;
  dashed: boolean;
  /** Evaluation and value, in ascending order of evaluation. Each value holds until the next. */
  points: [number, number][];
}

interface Props {
  title: string;
  series: Series[];
  /** The evaluations at which the search restarted. */
  restarts: number[];
  evaluations: number;
  logarithmic: boolean;
}

/** Values against the number of plans evaluated. Pointing at it reads the lines out. */
export function Chart(props: Props): VNode {
  const { title, series, evaluations, logarithmic } = props;
  const frame = useRef<HTMLDivElement>(null);
  const readout = useRef<HTMLSpanElement>(null);
  const plot = useRef<uPlot>();
  const latest = useRef(props);
  latest.current = props;
  const { width, height } = useSize(frame);

  useEffect(() => {
    const options = optionsOf(() => latest.current, readout.current!);
    plot.current = new uPlot({ ...options, width, height }, dataOf(latest.current.series), frame.current!);
    return () => plot.current!.destroy();
  }, [width, height, logarithmic, series.length]);
  useEffect(() => plot.current!.setData(dataOf(series)), [series, evaluations]);

  return (
    <figure class="chart">
      <figcaption>
        {title} <span ref={readout} />
      </figcaption>
      <div ref={frame} role="img" aria-label={`${title}, over ${formatNumber(evaluations)} evaluations`} />
    </figure>
  );
}

function dataOf(series: Series[]): uPlot.AlignedData {
  return uPlot.join(series.map(({ points }) => [points.map(([x]) => x), points.map(([, y]) => y)]));
}

function optionsOf(current: () => Props, readout: HTMLElement): Omit<uPlot.Options, 'width' | 'height'> {
  const { series, logarithmic } = current();
  const axis: uPlot.Axis = {
    stroke: COLOURS.muted,
    font: `11px ${FONT_FAMILY}`,
    grid: { stroke: COLOURS.grid, width: 1 },
    ticks: { show: false },
    values: (_plot, ticks) => ticks.map((tick) => (tick === null ? '' : formatCompact(tick))),
  };
  const decades = Array.from({ length: 10 }, (_, power) => 10 ** power);
  const lastEvaluation = (): number => Math.max(10, current().evaluations);
  return {
    legend: { show: false },
    padding: [8, 14, 0, 0],
    cursor: { y: false, points: { show: false }, drag: { x: false, y: false } },
    scales: {
      x: { time: false, distr: logarithmic ? 3 : 1, range: () => [1, lastEvaluation()] },
      y: { range: (_plot, _least, most) => [0, most * 1.08 || 1] },
    },
    axes: [
      { ...axis, size: 24, ...(logarithmic && { splits: () => decades.filter((x) => x <= lastEvaluation()) }) },
      { ...axis, size: 46, space: 26 },
    ],
    series: [{}, ...series.map(strokeOf)],
    hooks: {
      drawAxes: [(plot) => markRestarts(plot, current().restarts)],
      setCursor: [
        (plot) => {
          const left = plot.cursor.left ?? -1;
          readout.textContent = left < 0 ? '' : readOut(current().series, Math.round(plot.posToVal(left, 'x')));
        },
      ],
    },
  };
}

function strokeOf({ colour, dashed }: Series): uPlot.Series {
  const dash = dashed ? [4 * devicePixelRatio, 3 * devicePixelRatio] : [];
  const paths = uPlot.paths.stepped!({ align: 1 });
  return {
    stroke: colour,
    width: dashed ? 1.5 : 2.25,
    dash,
    paths,
    points: { show: true, filter: lastPoint, size: 7, width: 0, fill: colour },
  };
}

/** A dot ends each line, which is all there is to see of a run with one solution. */
function lastPoint(plot: uPlot, series: number): number[] {
  const last = Array.from(plot.data[series]).findLastIndex((value) => value != null);
  return last < 0 ? [] : [last];
}

function markRestarts(plot: uPlot, restarts: number[]): void {
  const length = 6 * devicePixelRatio;
  plot.ctx.fillStyle = COLOURS.idle;
  for (const evaluation of restarts) {
    const x = Math.round(plot.valToPos(evaluation, 'x', true));
    plot.ctx.fillRect(x, plot.bbox.top + plot.bbox.height - length, devicePixelRatio, length);
  }
}

function readOut(series: Series[], evaluation: number): string {
  const values = series.flatMap(({ label, points }) => {
    const held = points.findLast(([x]) => x <= evaluation);
    return held && evaluation <= points.at(-1)![0] ? [`${label}: ${formatNumber(held[1])}`] : [];
  });
  return [`after ${formatNumber(evaluation)}`, ...values].join(' · ');
}
