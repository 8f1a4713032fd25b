import type { ComponentChildren, VNode } from 'preact';
import type { Grid } from '../../drawing/grid-drawing.js';
import type { Flows, Plan } from '../queries/solutions.js';
import type { Problem } from '../queries/subject.js';
import { formatCost, formatCount, formatNumber, formatPercent } from '../common/format.js';
import { violationSummary } from '../common/run-labels.js';
import { Tile } from '../common/tile.js';
import { totalQuantityLabels } from './labels.js';
import { inServiceBy, totalOf } from './years.js';

interface Props {
  problem: Problem;
  grid?: Grid;
  /** Such as "the best plan". Null for the grid as it is, which builds and costs nothing. */
  name: string | null;
  plan?: Plan;
  /** The year shown. Null without years. */
  year: number | null;
  flows?: Flows;
  dcLowerBound: number | null;
  warnings: number;
  /** Further tiles. */
  children?: ComponentChildren;
}

/** The headline figures of one plan. */
export function HeadlineFigures(props: Props): VNode {
  const { problem, grid, name, plan, year, flows, dcLowerBound, warnings } = props;
  const { settings, years, costUnit } = problem;
  const additions = plan && inServiceBy(year, plan.additions);
  const loadings = flows?.corridors.map(({ loading, monitored }) => (monitored ? (loading ?? -1) : -1)) ?? [];
  const peak = loadings.reduce((top, loading, at) => (loading > (loadings[top] ?? -1) ? at : top), -1);
  const waivers = settings.criteria?.waivers?.length ?? 0;
  const secure = settings.security === 'N_MINUS_1' || !!settings.criteria?.contingencies?.length;
  const cases = secure ? 'every case' : 'the intact network';
  const rules = settings.criteria ? 'Meets the criteria' : 'Within all limits';
  const held = waivers > 0 ? `With ${formatCount(waivers, 'waiver')}` : `${rules} in ${cases}`;
  const model = settings.simulator === 'dc' ? `${held}. DC only: voltages are not checked` : held;
  const economic = settings.dispatch === 'ECONOMIC';
  const [most, ...rest] = additions ? totalQuantityLabels(additions) : ['–'];
  return (
    <dl class="figures">
      {name !== null && (
        <Tile
          label={`${economic ? 'Total cost' : years.length > 1 ? 'Present value' : 'Cost'} of ${name}`}
          note={
            dcLowerBound === null
              ? plan?.sequence && `Found at evaluation ${formatNumber(plan.sequence)}`
              : `DC lower bound ${formatCost(dcLowerBound, costUnit)}`
          }
        >
          {formatCost(plan?.totalCost, costUnit)}
        </Tile>
      )}
      {economic && (
        <Tile label="Operating cost" note={plan && `Building costs ${formatCost(plan.cost, costUnit)}`}>
          {formatCost(plan?.operatingCost, costUnit)}
        </Tile>
      )}
      <Tile
        label={years.length > 1 ? 'Verdict, over all years' : 'Verdict'}
        note={plan && (plan.feasible ? model : violationSummary(plan))}
      >
        {plan ? <span class={plan.feasible ? 'good' : 'bad'}>{plan.feasible ? 'Feasible' : 'Not feasible'}</span> : '–'}
        {warnings > 0 && <span class="status caution">{formatCount(warnings, 'warning')}</span>}
      </Tile>
      {name !== null && (
        <Tile
          label={year === null ? 'To build' : `To build by ${year}`}
          note={
            additions?.length
              ? rest.length > 0
                ? `and ${rest.join(' and ')}`
                : `For an outlay of ${formatCost(totalOf(additions, 'cost'), costUnit)}`
              : null
          }
        >
          {additions?.length === 0 ? 'Nothing' : most}
        </Tile>
      )}
      <Tile
        label={year === null ? 'Highest loading' : `Highest loading in ${year}`}
        note={grid && peak >= 0 && `Corridor ${grid.corridors[peak].key}, in the case shown`}
      >
        {formatPercent(loadings[peak])}
      </Tile>
      {props.children}
    </dl>
  );
}
