import { render, type VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { ViewerDocument } from './generated/operations.js';
import { ApiKeyNeeded, request } from './queries/client.js';
import { storeKey } from './queries/endpoint.js';
import { Placeholder } from './common/notices.js';
import { useFetch } from './common/use-fetch.js';
import { ComparePage } from './compare/compare-page.js';
import { KeyForm } from './key-form.js';
import { PortalsPage } from './portals/portals-page.js';
import { RunPage } from './run/run-page.js';
import { RunsPage } from './runs/runs-page.js';
import { StartPage } from './start/start-page.js';
import './styles/base.css';
import './styles/controls.css';
import './styles/panels.css';
import './styles/plan.css';
import './styles/timeline.css';

function Page({ route, mayWrite }: { route: string; mayWrite: boolean }): VNode {
  const [, section, ...ids] = route.split('/');
  if (section === 'runs' && ids[0]) return <RunPage id={ids[0]} mayWrite={mayWrite} />;
  if (section === 'compare' && ids.length === 2) return <ComparePage ids={ids} />;
  if (section === 'portals') return <PortalsPage mayWrite={mayWrite} />;
  return section === 'new' ? <StartPage mayWrite={mayWrite} pastId={ids[0] || null} /> : <RunsPage />;
}

/** Starts afresh, so that nothing read with the old key stays in memory, and no socket stays open with it. */
function changeKey(key: string): void {
  storeKey(key);
  location.reload();
}

function App(): VNode {
  const [route, setRoute] = useState(location.hash);
  useEffect(() => addEventListener('hashchange', () => setRoute(location.hash)), []);
  const { data, error } = useFetch('viewer', () => request(ViewerDocument, {}), route);
  const viewer = data?.viewer;
  return (
    <>
      <nav class="bar" aria-label="Main">
        <a class="brand" href="#/">
          <img src="assets/icon.svg" alt="" />
          Gridwright
        </a>
        <a href="#/" aria-current={!/^#\/(new|portals)/.test(route)}>
          Runs
        </a>
        <a href="#/new" aria-current={route.startsWith('#/new')}>
          New run
        </a>
        <a href="#/portals" aria-current={route === '#/portals'}>
          Portals
        </a>
        <a href="graphiql">GraphiQL</a>
        {viewer?.name && (
          <button class="plain" onClick={() => changeKey('')}>
            Sign out {viewer.name}
          </button>
        )}
      </nav>
      <main>
        {error instanceof ApiKeyNeeded ? (
          <KeyForm onKey={changeKey} />
        ) : viewer ? (
          <Page key={route} route={route} mayWrite={viewer.role !== 'READ'} />
        ) : (
          <Placeholder error={error} />
        )}
      </main>
    </>
  );
}

render(<App />, document.getElementById('app')!);
