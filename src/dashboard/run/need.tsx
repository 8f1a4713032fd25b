import type { VNode } from 'preact';
import { type Reason, reasonFor } from '../queries/assessment.js';
import type { Run } from '../queries/runs.js';
import type { Addition } from '../queries/solutions.js';
import { CaseLink, type ShowCase } from './case-link.js';
import { limitLabel } from './labels.js';

/** The reasons of a plan, or the words that stand in for them. */
export type Reasons = Reason[] | string;

/** The first year that needs an addition. Null where none does, or that is not known yet. */
export function needYearOf(addition: Addition, reasons: Reasons): number | null {
  return typeof reasons === 'string' ? null : (reasonFor(reasons, addition)?.needYear ?? null);
}

/** Whether it is needed before it is built. */
export function isLate(addition: Addition, reasons: Reasons): boolean {
  return (needYearOf(addition, reasons) ?? Infinity) < (addition.year ?? 0);
}

interface Props {
  run: Run;
  addition: Addition;
  reasons: Reasons;
  onShow: ShowCase;
}

/** The case and the limit that need an addition. */
export function Need({ run, addition, reasons, onShow }: Props): VNode {
  if (typeof reasons === 'string') return <span class="muted">{reasons}</span>;
  const need = reasonFor(reasons, addition)?.need;
  if (!need) return <span class="muted">The plan is no worse{run.years.length > 0 && ' without it'}</span>;
  return (
    <span onClick={(event) => event.stopPropagation()}>
      <CaseLink run={run} of={need} place={addition} onShow={onShow} />: {limitLabel(need)}
    </span>
  );
}
