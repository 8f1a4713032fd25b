import type { VNode } from 'preact';
import type { View } from './use-plan.js';

interface Props {
  views: View[];
  current: View | null;
  onView: (view: View) => void;
}

function labelOf({ kind, subject }: View): string {
  return { before: 'Before', best: 'Best plan', alternative: `Alternative ${subject.id}`, changed: 'Your change' }[
    kind
  ];
}

/** Chooses among plans, each of another kind. They are radio buttons, so the arrow keys move among them. */
export function ViewPicker({ views, current, onView }: Props): VNode {
  return (
    <div class="views" role="radiogroup" aria-label="Plan shown">
      {views.map((view) => (
        <label key={view.kind}>
          <input type="radio" name="view" checked={view.kind === current?.kind} onChange={() => onView(view)} />
          {labelOf(view)}
        </label>
      ))}
    </div>
  );
}
