import type { VNode } from 'preact';
import type { UserError } from '../queries/runs.js';

const MOST_SHOWN = 100;

/** Errors or warnings, each with its place in an uploaded file. */
export function Notices({
  notices,
  tone = 'error',
}: {
  notices: UserError[];
  tone?: 'error' | 'warning';
}): VNode | null {
  if (notices.length === 0) return null;
  return (
    <div
      class={`notice ${tone}`}
      role={tone === 'error' ? 'alert' : undefined}
      tabIndex={notices.length > 3 ? 0 : undefined}
    >
      <ul>
        {notices.slice(0, MOST_SHOWN).map(({ message, file, row, column }) => {
          const place = [file, row && `row ${row}`, column].filter(Boolean).join(', ');
          return <li>{file && !message.startsWith(file) ? `${place}: ${message}` : message}</li>;
        })}
        {notices.length > MOST_SHOWN && <li>and {notices.length - MOST_SHOWN} more</li>}
      </ul>
    </div>
  );
}

export function ErrorNotice({ error }: { error?: { message: string } | null }): VNode | null {
  return error ? (
    <p class="notice error" role="alert">
      {error.message}
    </p>
  ) : null;
}

/** Stands in for what has not loaded. */
export function Placeholder({ error, text = 'Loading…' }: { error?: Error; text?: string }): VNode {
  return error ? <ErrorNotice error={error} /> : <p class="empty">{text}</p>;
}
