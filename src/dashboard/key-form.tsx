import type { VNode } from 'preact';
import { storedKey } from './queries/endpoint.js';
import { Form } from './common/form.js';
import { ErrorNotice } from './common/notices.js';

export function KeyForm({ onKey }: { onKey: (key: string) => void }): VNode {
  return (
    <div class="key-form">
      <Form
        title="This server needs an API key"
        onSubmit={(form) => onKey(String(new FormData(form).get('key')).trim())}
      >
        <p class="muted">Ask its operator for one. It is kept in this tab only.</p>
        <label>
          API key
          <input type="password" name="key" autocomplete="off" pattern="[ -~]+" required autofocus />
        </label>
        <ErrorNotice error={storedKey() === null ? null : { message: 'The server did not accept that key.' }} />
        <button class="primary">Continue</button>
      </Form>
    </div>
  );
}
