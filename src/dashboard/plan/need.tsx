import type { VNode } from 'preact';
import { entryFor, type Review } from '../queries/assessment.js';
import type { Problem } from '../queries/subject.js';
import type { Addition } from '../queries/solutions.js';
import { formatCost, formatNumber } from '../common/format.js';
import { CaseLink, type ShowCase } from './case-link.js';
import { limitLabel } from './labels.js';

/** The reasons of a plan, or the words that stand in for them. */
export type Reasons = Review | string;

/** The first year that needs an addition. Null where none does, or that is not known yet. */
export function needYearOf(addition: Addition, reasons: Reasons): number | null {
  return typeof reasons === 'string' ? null : (entryFor(reasons.reasons, addition)?.needYear ?? null);
}

/** Whether it is needed before it is built. */
export function isLate(addition: Addition, reasons: Reasons): boolean {
  return (needYearOf(addition, reasons) ?? Infinity) < (addition.year ?? 0);
}

interface Props {
  problem: Problem;
  addition: Addition;
  reasons: Reasons;
  onShow: ShowCase;
}

/** The case and the limit that need an addition. */
export function Need({ problem, addition, reasons, onShow }: Props): VNode {
  if (typeof reasons === 'string') return <span class="muted">{reasons}</span>;
  const need = entryFor(reasons.reasons, addition)?.need;
  const { benefit, ratio } = entryFor(reasons.benefits, addition) ?? {};
  if (!need && benefit && benefit > 0) {
    const times = ratio != null && `, ${formatNumber(ratio)} times its cost`;
    return (
      <span>
        Operation costs {formatCost(benefit, problem.costUnit)} more{times}
      </span>
    );
  }
  if (!need) return <span class="muted">The plan is no worse{problem.years.length > 0 && ' without it'}</span>;
  return (
    <span onClick={(event) => event.stopPropagation()}>
      <CaseLink problem={problem} of={need} place={addition} onShow={onShow} colon /> {limitLabel(need)}
    </span>
  );
}
