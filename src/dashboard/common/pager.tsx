import type { VNode } from 'preact';
import type { Connection } from '../queries/client.js';

interface Props {
  /** Where each page before this one ended. */
  cursors: string[];
  pageInfo: Connection<unknown>['pageInfo'];
  onTurn: (cursors: string[]) => void;
}

export function Pager({ cursors, pageInfo: { hasNextPage, endCursor }, onTurn }: Props): VNode | null {
  if (cursors.length === 0 && !hasNextPage) return null;
  return (
    <nav class="pager" aria-label="Pages">
      <button disabled={cursors.length === 0} onClick={() => onTurn(cursors.slice(0, -1))}>
        Previous
      </button>
      <button disabled={!hasNextPage} onClick={() => onTurn([...new Set([...cursors, endCursor!])])}>
        Next
      </button>
    </nav>
  );
}
