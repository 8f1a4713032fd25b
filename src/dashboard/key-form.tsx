import type { VNode } from 'preact';
import { storedKey } from './api/endpoint.js';
import { Failure } from './common/notices.js';

export function KeyForm({ onKey }: { onKey: (key: string) => void }): VNode {
  return (
    <form
      class="card key-form"
      onSubmit={(event) => {
        event.preventDefault();
        onKey(String(new FormData(event.currentTarget).get('key')).trim());
      }}
    >
      <h1>This server needs an API key</h1>
      <p class="muted">Ask its operator for one. It is kept in this tab only.</p>
      <label>
        API key
        <input type="password" name="key" autocomplete="off" pattern="[ -~]+" required autofocus />
      </label>
      <Failure error={storedKey() === null ? null : { message: 'The server did not accept that key.' }} />
      <button class="primary">Continue</button>
    </form>
  );
}
