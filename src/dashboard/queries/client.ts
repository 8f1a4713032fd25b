import { createClient } from 'graphql-ws';
import { authorization, GRAPHQL_URL, SOCKET_URL } from './endpoint.js';

/** The server wants an API key, or another one. */
export class KeyNeeded extends Error {}

/** A GraphQL document that carries the type of its result. */
export type Operation<Result> = string & { result?: Result };

export interface Connection<Node> {
  nodes: Node[];
  pageInfo: { hasNextPage: boolean; endCursor: string | null };
}

export const PAGE_INFO = 'pageInfo { hasNextPage endCursor }';

async function send(url: string, init: RequestInit = {}): Promise<Response> {
  const headers = { ...init.headers, ...authorization() };
  const response = await fetch(url, { ...init, headers }).catch(() => {
    throw new Error('The server cannot be reached.');
  });
  if (response.status === 401) throw new KeyNeeded('The server no longer accepts this API key.');
  return response;
}

async function failureOf(response: Response): Promise<Error> {
  const body = await response.json().catch(() => null);
  return new Error(body?.errors?.[0]?.message ?? `The server answered ${response.status} ${response.statusText}.`);
}

export async function request<Result>(query: Operation<Result>, variables: object = {}): Promise<Result> {
  const response = await send(GRAPHQL_URL, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ query, variables }),
  });
  if (!response.ok) throw await failureOf(response);
  const { data, errors } = await response.json();
  if (errors) throw new Error(errors[0].message);
  return data;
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
export function watch(query: string, variables: Record<string, unknown>, onChange: () => void): () => void {
  let stop: () => void;
  const subscribe = (): void => {
    const error = (): void => {
      onChange();
      const timer = setTimeout(subscribe, RESUBSCRIBE_MS);
      stop = () => clearTimeout(timer);
    };
    stop = socket.subscribe({ query, variables }, { next: onChange, error, complete: () => {} });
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
