import type { ComponentChildren, VNode } from 'preact';

/** One headline figure, in a list of terms. */
export function Tile(props: { label: string; note: ComponentChildren; children: ComponentChildren }): VNode {
  return (
    <div class="card">
      <dt>{props.label}</dt>
      <dd class="value">{props.children}</dd>
      <dd class="note">{props.note}</dd>
    </div>
  );
}
