import type { VNode } from 'preact';
import type { LegendEntry } from '../../drawing/drawing.js';

export function Legend({ entries }: { entries: LegendEntry[] }): VNode {
  return (
    <ul class="legend">
      {entries.map(([label, colour, shape]) => (
        <li>
          <span class={shape} style={{ color: colour }} />
          {label}
        </li>
      ))}
    </ul>
  );
}
