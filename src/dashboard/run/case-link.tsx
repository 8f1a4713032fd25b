import type { VNode } from 'preact';
import type { Run } from '../queries/runs.js';
import type { Case, Place } from '../queries/solutions.js';
import { caseOf } from './wording.js';

/** Puts a case on the network, and finds a place in it. */
export type Show = (shown: Case, place: Place | null) => void;

interface Props {
  run: Run;
  of: Case;
  place: Place | null;
  onShow: Show;
}

export function CaseLink({ run, of, place, onShow }: Props): VNode {
  return (
    <button class="plain link" title="Show this case on the network" onClick={() => onShow(of, place)}>
      {caseOf(of, run)}
    </button>
  );
}
