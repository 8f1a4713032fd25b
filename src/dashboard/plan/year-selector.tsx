import type { VNode } from 'preact';
import type { Problem } from '../queries/subject.js';
import type { Addition } from '../queries/solutions.js';
import { formatCost } from '../common/format.js';
import { totalOf } from './years.js';

interface Props {
  problem: Problem;
  /** Of all years. Undefined until there is a plan. */
  additions: Addition[] | undefined;
  year: number;
  onYear: (year: number) => void;
}

/** The run's years, each with its outlay. They are radio buttons, so the arrow keys move among them. */
export function YearSelector({ problem, additions, year, onYear }: Props): VNode {
  const outlays = problem.years.map(
    (one) =>
      additions &&
      totalOf(
        additions.filter((built) => built.year === one),
        'cost',
      ),
  );
  const most = Math.max(...outlays.map((outlay) => outlay ?? 0)) || 1;
  return (
    <div class="years" role="radiogroup" aria-label="Year shown">
      {problem.years.map((one, period) => (
        <label key={one} title={`Outlay in ${one}, before discounting`}>
          <input type="radio" name="year" checked={one === year} onChange={() => onYear(one)} />
          <strong>{one}</strong> <span>{formatCost(outlays[period], problem.costUnit)}</span>
          <i style={{ scale: `${(outlays[period] ?? 0) / most} 1` }} />
        </label>
      ))}
    </div>
  );
}
