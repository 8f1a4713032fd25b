import type { VNode } from 'preact';

/** A label, a colour, and the class that shapes its swatch. */
export type LegendEntry = [string, string, 'line' | 'dashed' | 'band' | 'hollow' | 'disc' | 'tick'];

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
