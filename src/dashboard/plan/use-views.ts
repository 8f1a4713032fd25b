import { useState } from 'preact/hooks';
import { type Problem, whatIf } from '../queries/subject.js';
import type { View } from './use-plan.js';

export interface Views {
  views: View[];
  /** Null while the best plan is wanted, and there is none. */
  current: View | null;
  onView: (view: View) => void;
}

/** The grid as it is, any best plan, and the last alternative and change that the user looked at. */
export function useViews(problem: Problem, best: View | null, first: View['kind']): Views {
  const [{ kind, visited }, setState] = useState({ kind: first, visited: {} as Partial<Record<View['kind'], View>> });
  const before: View = { kind: 'before', subject: whatIf(problem, {}) };
  const views = [before, best, visited.alternative, visited.changed].filter((view) => !!view);
  return {
    views,
    current: views.find((view) => view.kind === kind) ?? null,
    onView: (view) => setState({ kind: view.kind, visited: { ...visited, [view.kind]: view } }),
  };
}
