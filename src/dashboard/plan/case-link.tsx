import type { VNode } from 'preact';
import type { Problem } from '../queries/subject.js';
import type { Case } from '../queries/solutions.js';
import { caseLabel } from './labels.js';
import type { Selection } from './selection.js';

/** Puts a case on the network, and finds a place in it. */
export type ShowCase = (shown: Case, place: Selection) => void;

interface Props {
  problem: Problem;
  of: Case;
  place: Selection;
  onShow: ShowCase;
  /** A colon after the button would begin a line of its own where the button fills one. */
  colon?: boolean;
}

export function CaseLink({ problem, of, place, onShow, colon }: Props): VNode {
  return (
    <button class="plain link" title="Show this case on the network" onClick={() => onShow(of, place)}>
      {caseLabel(of, problem)}
      {colon && ':'}
    </button>
  );
}
