import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import type { Problem } from '../queries/subject.js';
import type { Addition } from '../queries/solutions.js';
import { formatCost, formatCount, formatRate } from '../common/format.js';
import { AdditionName } from './addition-name.js';
import type { ShowCase } from './case-link.js';
import { buildLabel } from './labels.js';
import { isLate, Need, needYearOf, type Reasons } from './need.js';
import { isSelected, type Selection } from './selection.js';
import { YearSelector } from './year-selector.js';
import { totalOf } from './years.js';

interface Props {
  problem: Problem;
  /** The year shown. */
  year: number;
  /** Of all years. Undefined until there is a plan. */
  additions: Addition[] | undefined;
  reasons: Reasons;
  selected: Selection;
  onYear: (year: number) => void;
  onSelect: (selection: Selection) => void;
  onShow: ShowCase;
}

/** What is built in each year, what that costs, and when it is first needed. */
export function Timeline(props: Props): VNode {
  const { problem, year, additions, reasons, onYear } = props;
  const list = useRef<HTMLOListElement>(null);
  const cost = (some: Addition[], figure: 'cost' | 'presentValue'): string =>
    formatCost(totalOf(some, figure), problem.costUnit);
  const late = additions?.filter((addition) => isLate(addition, reasons)).length ?? 0;
  const turnTo = (chosen: number): void => {
    onYear(chosen);
    list.current?.scrollTo({ top: (list.current.children[problem.years.indexOf(chosen)] as HTMLElement).offsetTop });
  };
  return (
    <section class="card timeline">
      <header>
        <h2>Timeline {late > 0 && <span class="status failed">{late} built late</span>}</h2>
        {additions && (
          <span class="muted">
            Present value <strong>{cost(additions, 'presentValue')}</strong> at{' '}
            {formatRate(problem.settings.discountRate ?? 0)}
          </span>
        )}
      </header>
      <YearSelector problem={problem} additions={additions} year={year} onYear={turnTo} />
      {additions && (
        <ol ref={list} tabIndex={0} aria-label="What is built in each year">
          {problem.years.map((one) => {
            const built = additions.filter((addition) => addition.year === one);
            return (
              <li key={one} class={one > year ? 'later' : ''}>
                <h3>
                  {one}{' '}
                  <small>
                    {built.length > 0
                      ? `Outlay ${cost(built, 'cost')}, present value ${cost(built, 'presentValue')}`
                      : 'Nothing is built'}
                  </small>
                </h3>
                <ul>
                  {built.map((addition) => (
                    <Entry {...props} addition={addition} />
                  ))}
                </ul>
              </li>
            );
          })}
        </ol>
      )}
    </section>
  );
}

function Entry({ problem, addition, reasons, selected, onSelect, onShow }: Props & { addition: Addition }): VNode {
  const chosen = isSelected(addition, selected);
  const needYear = needYearOf(addition, reasons);
  return (
    <li class={chosen ? 'selected' : ''} onClick={() => onSelect(chosen ? null : addition)}>
      <span>
        <AdditionName problem={problem} addition={addition} chosen={chosen} /> <small>{buildLabel(addition)}</small>
      </span>
      <span class="number">{formatCost(addition.cost, problem.costUnit)}</span>
      {typeof reasons !== 'string' && (
        <small>
          {isLate(addition, reasons) ? (
            <span class="status failed">
              Needed in {needYear}, {formatCount(addition.year! - needYear!, 'year')} before it is built
            </span>
          ) : (
            needYear !== null && `Needed in ${needYear}.`
          )}{' '}
          <Need problem={problem} addition={addition} reasons={reasons} onShow={onShow} />
        </small>
      )}
    </li>
  );
}
