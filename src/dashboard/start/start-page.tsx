import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { RunForm } from './run-form.js';
import { UploadForm } from './upload-form.js';

export function StartPage({ mayWrite }: { mayWrite: boolean }): VNode {
  const [networkId, setNetworkId] = useState<string | null>(null);
  if (!mayWrite) return <p class="notice warning">This API key may only read. Starting a run needs the write role.</p>;
  return (
    <>
      <header class="heading">
        <div>
          <h1>New run</h1>
          <p>Upload a case, or go straight on with a network that is already here.</p>
        </div>
      </header>
      <div class="halves">
        <UploadForm onImported={setNetworkId} />
        <RunForm networkId={networkId} onNetwork={setNetworkId} />
      </div>
    </>
  );
}
