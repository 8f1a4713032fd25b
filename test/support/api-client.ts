import { createClient as createSseClient } from 'graphql-sse';
import { type ClientOptions, createClient as createSocketClient } from 'graphql-ws';
import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { WebSocket } from 'ws';

export const TRANSPORTS = ['http', 'ws', 'sse'] as const;
export type Transport = (typeof TRANSPORTS)[number];

export interface Result {
  data?: any;
  errors?: readonly { message: string; extensions?: any }[];
}

type Variables = Record<string, unknown>;

export function exampleFiles(name: string) {
  const folder = resolve(import.meta.dirname, '../../examples', name);
  return readdirSync(folder).map((file) => ({ name: file, text: readFileSync(resolve(folder, file), 'utf8') }));
}

/** A caller of the API at `url`, through fetch and the real graphql-ws and graphql-sse clients. */
export function apiClient(url: string, key?: string) {
  const headers: Record<string, string> = key ? { authorization: `Bearer ${key}` } : {};

  const get = (path: string, more: Record<string, string> = {}) =>
    fetch(url + path, { headers: { ...headers, ...more } });

  const post = (query: string, variables?: Variables, more: Record<string, string> = {}) =>
    fetch(`${url}/graphql`, {
      method: 'POST',
      headers: { ...headers, 'content-type': 'application/json', ...more },
      body: JSON.stringify({ query, variables }),
    });

  const socket = (options: Partial<ClientOptions> = {}) =>
    createSocketClient({
      url: `${url.replace('http', 'ws')}/graphql`,
      webSocketImpl: WebSocket,
      connectionParams: headers,
      retryAttempts: 0,
      ...options,
    });

  const subscribe = (transport: 'ws' | 'sse', query: string, variables?: Variables): AsyncIterableIterator<Result> =>
    transport === 'ws'
      ? socket().iterate({ query, variables })
      : createSseClient({ url: `${url}/graphql`, headers, retryAttempts: 0 }).iterate({ query, variables });

  /** Every message of an operation. A refusal comes as a last message with errors, however its transport words it. */
  async function all(transport: Transport, query: string, variables?: Variables): Promise<Result[]> {
    if (transport === 'http') return [(await (await post(query, variables)).json()) as Result];
    const results: Result[] = [];
    try {
      for await (const result of subscribe(transport, query, variables)) results.push(result);
    } catch (error: any) {
      const message = error.reason ?? error.message;
      results.push({ errors: Array.isArray(error) ? error : [{ message, extensions: { closeCode: error.code } }] });
    }
    return results;
  }

  /** The data of an operation that must not fail. */
  async function ask(query: string, variables?: Variables) {
    const [{ data, errors }] = await all('http', query, variables);
    if (errors) throw new Error(errors[0].message);
    return data;
  }

  /** The payload of a mutation that takes an input. */
  async function mutate(name: string, input: object, selection = '') {
    const type = `${name[0].toUpperCase()}${name.slice(1)}Input`;
    const fields = `${selection} userErrors { message field }`;
    return (await ask(`mutation ($input: ${type}!) { ${name}(input: $input) { ${fields} } }`, { input }))[name];
  }

  async function importFiles(files: object[], more: object = {}) {
    const selection = 'network { id scenarios { nodes { id } } }';
    const { network, userErrors } = await mutate('networkImport', { name: 'grid', files, ...more }, selection);
    if (!network) throw new Error(userErrors[0].message);
    return {
      networkId: network.id as string,
      scenarioIds: network.scenarios.nodes.map(({ id }: any) => id) as string[],
    };
  }

  async function startRun(input: object): Promise<string> {
    const { run, userErrors } = await mutate('runStart', input, 'run { id }');
    if (!run) throw new Error(userErrors[0].message);
    return run.id;
  }

  /** Waits for a run to end. */
  async function ended(id: string): Promise<string> {
    const last = (await all('ws', 'subscription ($id: ID!) { runProgress(runId: $id) { status } }', { id })).at(-1)!;
    if (last.errors) throw new Error(last.errors[0].message);
    return id;
  }

  const finishRun = async (input: object) => ended(await startRun(input));

  return { url, get, post, socket, subscribe, all, ask, mutate, importFiles, startRun, ended, finishRun };
}
