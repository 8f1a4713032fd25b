import { createClient } from 'graphql-ws';
import type { PageInfoFragment, TypedDocumentString } from '../generated/operations.js';
import { authorization, GRAPHQL_URL, SOCKET_URL } from './endpoint.js';

/** The server wants an API key, or another one. */
export class ApiKeyNeeded extends Error {}

export interface Connection<Node> {
  nodes: Node[];
  pageInfo: PageInfoFragment;
}

async function send(url: string, init: RequestInit = {}): Promise<Response> {
  const headers = { ...init.headers, ...authorization() };
  const response = await fetch(url, { ...init, headers }).catch(() => {
    throw new Error('The server cannot be reached.');
  });
  if (response.status === 401) throw new ApiKeyNeeded('The server no longer accepts this API key.');
  return response;
}

async function failureOf(response: Response): Promise<Error> {
  const body = await response.json().catch(() => null);
  return new Error(body?.errors?.[0]?.message ?? `The server answered ${response.status} ${response.statusText}.`);
}

export async function request<Result, Variables>(
  operation: TypedDocumentString<Result, Variables>,
  variables: NoInfer<Variables>,
): Promise<Result> {
  const response = await send(GRAPHQL_URL, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ query: operation.toString(), variables }),
  });
  if (!response.ok) throw await failureOf(response);
  const { data, errors } = await response.json();
  if (errors) throw new Error(errors[0].message);
  return data;
}

/** The API answers null for what does not exist, or no longer does. `what` is such as "run 7". */
export function required<T>(value: T | null, what: string): T {
  if (value === null) throw new Error(`There is no ${what}.`);
  return value;
}

/** Follows a connection to its end. */
export async function allNodes<Node>(readPage: (after: string | null) => Promise<Connection<Node>>): Promise<Node[]> {
  let page = await readPage(null);
  let nodes = page.nodes;
  while (page.pageInfo.hasNextPage) {
    page = await readPage(page.pageInfo.endCursor);
    nodes = nodes.concat(page.nodes);
  }
  return nodes;
}

const socket = createClient({ url: SOCKET_URL, connectionParams: authorization, retryAttempts: 0 });

const RESUBSCRIBE_MS = 3000;

/** Calls `onChange` for each message. While the socket is down it does so on each retry. Returns a way to stop. */
export function watchSubscription<Result, Variables extends Record<string, unknown>>(
  operation: TypedDocumentString<Result, Variables>,
  variables: NoInfer<Variables>,
  onChange: () => void,
): () => void {
  let stop: () => void;
  const subscribe = (): void => {
    const error = (): void => {
      onChange();
      const timer = setTimeout(subscribe, RESUBSCRIBE_MS);
      stop = () => clearTimeout(timer);
    };
    stop = socket.subscribe({ query: operation.toString(), variables }, { next: onChange, error, complete: () => {} });
  };
  subscribe();
  return () => stop();
}

/** Saves an export. A plain link could not carry the key. */
export async function download(path: string): Promise<void> {
  const response = await send(`.${path}`);
  if (!response.ok) throw await failureOf(response);
  const link = document.createElement('a');
  link.href = URL.createObjectURL(await response.blob());
  link.download = /filename="?([^";]+)/.exec(response.headers.get('content-disposition') ?? '')?.[1] ?? 'export';
  link.click();
  URL.revokeObjectURL(link.href);
}
