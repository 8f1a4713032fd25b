import type { ComponentChildren, VNode } from 'preact';
import type { Grid } from '../queries/networks.js';
import { hasEnded, type RunWithHistory } from '../queries/runs.js';
import type { Addition, Flows } from '../queries/solutions.js';
import { formatBytes, formatCost, formatCount, formatDuration, formatNumber, formatPercent } from '../common/format.js';
import { violationSummary } from '../common/run-labels.js';
import { totalQuantityLabels } from './labels.js';
import { totalOf } from './years.js';

const STOP_REASONS: Record<string, string> = {
  FINISHED: 'ended by itself',
  OPTIMAL: 'proven optimal in DC',
  INFEASIBLE: 'proven infeasible in DC',
  MAX_EVALUATIONS: 'reached its limit',
  MAX_SECONDS: 'reached its time limit',
  CANCELLED: 'cancelled',
  MAX_STORAGE: 'reached the size allowed to a run',
  LOW_DISK_SPACE: 'stopped as the disk is nearly full',
  MAX_SEQUENCE: 'reached the most that a run can number',
};

interface Props {
  run: RunWithHistory;
  grid?: Grid;
  /** The year shown. Null in a run without years. */
  year: number | null;
  /** Those in service by then. */
  additions?: Addition[];
  flows?: Flows;
  warnings: number;
}

/** The headline figures of a run's best plan. */
export function HeadlineFigures({ run, grid, year, additions, flows, warnings }: Props): VNode {
  const { best, settings, dcLowerBound, stopReason, sweep } = run;
  const loadings = flows?.corridors.map(({ loading, monitored }) => (monitored ? (loading ?? -1) : -1)) ?? [];
  const peak = loadings.reduce((top, loading, at) => (loading > (loadings[top] ?? -1) ? at : top), -1);
  const waivers = settings.criteria?.waivers.length ?? 0;
  const secure = settings.security !== 'NONE' || !!settings.criteria?.contingencies.length;
  const cases = secure ? 'every case' : 'the intact network';
  const rules = settings.criteria ? 'Meets the criteria' : 'Within all limits';
  const held = waivers > 0 ? `With ${formatCount(waivers, 'waiver')}` : `${rules} in ${cases}`;
  const model = settings.simulator === 'dc' ? `${held}. DC only: voltages are not checked` : held;
  const economic = settings.dispatch === 'ECONOMIC';
  const [most, ...rest] = additions ? totalQuantityLabels(additions) : ['–'];
  return (
    <dl class="figures">
      <Tile
        label={
          economic
            ? 'Total cost of the best plan'
            : run.years.length > 1
              ? 'Present value of the best plan'
              : 'Cost of the best plan'
        }
        note={
          dcLowerBound === null
            ? best && `Found at evaluation ${formatNumber(best.sequence)}`
            : `DC lower bound ${formatCost(dcLowerBound, run.costUnit)}`
        }
      >
        {formatCost(best?.totalCost, run.costUnit)}
      </Tile>
      {economic && (
        <Tile label="Operating cost" note={best && `Building costs ${formatCost(best.cost, run.costUnit)}`}>
          {formatCost(best?.operatingCost, run.costUnit)}
        </Tile>
      )}
      <Tile
        label={run.years.length > 1 ? 'Verdict, over all years' : 'Verdict'}
        note={best && (best.feasible ? model : violationSummary(best))}
      >
        {best ? <span class={best.feasible ? 'good' : 'bad'}>{best.feasible ? 'Feasible' : 'Not feasible'}</span> : '–'}
        {warnings > 0 && <span class="status caution">{formatCount(warnings, 'warning')}</span>}
      </Tile>
      <Tile
        label={year === null ? 'To build' : `To build by ${year}`}
        note={
          rest.length > 0
            ? `and ${rest.join(' and ')}`
            : additions && `For an outlay of ${formatCost(totalOf(additions, 'cost'), run.costUnit)}`
        }
      >
        {most}
      </Tile>
      <Tile
        label={year === null ? 'Highest loading' : `Highest loading in ${year}`}
        note={grid && peak >= 0 && `Corridor ${grid.corridors[peak].key}, in the case shown`}
      >
        {formatPercent(loadings[peak])}
      </Tile>
      <Tile
        label="Plans evaluated"
        note={
          sweep
            ? `Checking a plan: ${formatNumber(sweep.solved)} of ${formatCount(sweep.total, 'case')}`
            : `In ${formatDuration(run.elapsedSeconds)}${stopReason ? `, ${STOP_REASONS[stopReason]}` : ''}${sizeOf(run)}`
        }
      >
        {formatNumber(run.evaluations)}
      </Tile>
    </dl>
  );
}

function sizeOf(run: RunWithHistory): string {
  const { storageBytes, storageBytesPerHour: perHour, expectedStorageBytes: expected } = run;
  if (storageBytes === 0) return '';
  const stored = ` · ${formatBytes(storageBytes)}`;
  if (hasEnded(run) || perHour === null) return stored;
  return expected === null
    ? `${stored}, ${formatBytes(perHour)} an hour`
    : `${stored} of about ${formatBytes(expected)}`;
}

function Tile(props: { label: string; note: ComponentChildren; children: ComponentChildren }): VNode {
  return (
    <div class="card">
      <dt>{props.label}</dt>
      <dd class="value">{props.children}</dd>
      <dd class="note">{props.note}</dd>
    </div>
  );
}
