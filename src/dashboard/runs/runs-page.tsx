import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import {
  ProblemsDocument,
  type RunOrder,
  RunsDocument,
  RunStatusChangedDocument,
  type RunStatus,
} from '../generated/operations.js';
import { request, watchSubscription } from '../queries/client.js';
import { RUN_STATUSES } from '../queries/runs.js';
import { formatCount, enumLabel } from '../common/format.js';
import { ErrorNotice, Placeholder } from '../common/notices.js';
import { Pager } from '../common/pager.js';
import { useFetch } from '../common/use-fetch.js';
import { RunTable } from './run-table.js';

const ORDERS = {
  NEWEST: 'Newest first',
  OLDEST: 'Oldest first',
  BEST: 'Best of one problem first',
  DURATION: 'Longest first',
};

/** How often the figures of running searches are read again. */
const REFRESH_MS = 2000;

interface Choice {
  name: string;
  status?: RunStatus;
  problemId?: string;
  orderBy: RunOrder;
  cursors: string[];
}

export function RunsPage(): VNode {
  const [choice, setChoice] = useState<Choice>({ name: '', orderBy: 'NEWEST', cursors: [] });
  const [ticked, setTicked] = useState<string[]>([]);
  const { name, status, problemId, cursors } = choice;
  // The costs of different problems say nothing about each other.
  const orderBy = choice.orderBy === 'BEST' && !problemId ? 'NEWEST' : choice.orderBy;
  const choose = (change: Partial<Choice>): void => setChoice({ ...choice, cursors: [], ...change });
  const filter = { search: name || null, problemId, statuses: status ? [status] : null };
  const { data, error, reload } = useFetch(
    'runs',
    () => request(RunsDocument, { filter, orderBy, after: cursors.at(-1) }),
    choice,
  );
  const runs = data?.runs;
  const problems = useFetch('problems', () => request(ProblemsDocument, {}), runs?.nodes.at(0)?.id).data?.problems
    .nodes;

  const running = runs?.nodes.some((run) => run.status === 'RUNNING');
  useEffect(() => watchSubscription(RunStatusChangedDocument, {}, reload), []);
  useEffect(() => {
    const timer = running ? setInterval(reload, REFRESH_MS) : undefined;
    return () => clearInterval(timer);
  }, [running]);

  const toggle = (id: string): void =>
    setTicked(ticked.includes(id) ? ticked.filter((other) => other !== id) : [...ticked.slice(-1), id]);
  return (
    <>
      <header class="heading">
        <div>
          <h1>Runs</h1>
          <p>{runs && `${formatCount(runs.totalCount, 'run')}. Tick two to compare them.`}</p>
        </div>
        <input
          type="search"
          aria-label="Search by name"
          placeholder="Search by name"
          onInput={(event) => choose({ name: event.currentTarget.value })}
        />
        <select
          class="problems"
          aria-label="Problem"
          onChange={(event) => choose({ problemId: event.currentTarget.value || undefined })}
        >
          <option value="">Any problem</option>
          {problems?.map(({ id, description }) => (
            <option key={id} value={id}>
              {description}
            </option>
          ))}
        </select>
        <select
          aria-label="Status"
          onChange={(event) => choose({ status: RUN_STATUSES.find((one) => one === event.currentTarget.value) })}
        >
          <option value="">Any status</option>
          {RUN_STATUSES.map((value) => (
            <option value={value}>{enumLabel(value)}</option>
          ))}
        </select>
        <select
          aria-label="Order"
          value={orderBy}
          onChange={(event) => choose({ orderBy: event.currentTarget.value as keyof typeof ORDERS })}
        >
          {Object.entries(ORDERS).map(([value, label]) => (
            <option value={value} disabled={value === 'BEST' && !problemId}>
              {label}
            </option>
          ))}
        </select>
        <button
          class="primary"
          disabled={ticked.length < 2}
          onClick={() => (location.hash = `/compare/${ticked.join('/')}`)}
        >
          Compare
        </button>
      </header>
      <ErrorNotice error={error} />
      <section class="card">
        {runs?.nodes.length ? (
          <RunTable runs={runs.nodes} ticked={ticked} onToggle={toggle} />
        ) : (
          <Placeholder
            text={
              !runs
                ? 'Loading…'
                : name || status || problemId
                  ? 'No run matches.'
                  : 'No runs yet. Upload a case under New run.'
            }
          />
        )}
      </section>
      {runs && <Pager cursors={cursors} pageInfo={runs.pageInfo} onTurn={(to) => choose({ cursors: to })} />}
    </>
  );
}
