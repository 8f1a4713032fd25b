import { GraphiQL, type GraphiQLProps } from 'graphiql';
import 'graphiql/style.css';
import { type ExecutionResult, getOperationAST, OperationTypeNode, parse } from 'graphql';
import { createClient } from 'graphql-ws';
import { createElement, type FocusEvent, type KeyboardEvent, type ReactElement, useMemo, useState } from 'react';
import { createRoot } from 'react-dom/client';
import { authorization, GRAPHQL_URL, SOCKET_URL, storedKey, storeKey } from '../queries/endpoint.js';
import './style.css';

const FIRST_QUERY = `# The latest runs. Ctrl-Enter runs a query, and Ctrl-Space lists the fields.
{
  runs(first: 5) {
    nodes {
      id
      status
      evaluations
      best {
        feasible
        cost
      }
    }
  }
}
`;

/** GraphiQL's own parse lags behind the typing. A query that does not parse is left for the server to explain. */
function isSubscription(query: string, operationName?: string | null): boolean {
  try {
    return getOperationAST(parse(query), operationName)?.operation === OperationTypeNode.SUBSCRIPTION;
  } catch {
    return false;
  }
}

/** Sends subscriptions over WebSocket and all else by POST. The headers editor overrides the key. */
function createFetcher(keyHeader: Record<string, string>): GraphiQLProps['fetcher'] {
  return ({ query, variables, operationName }, options) => {
    const request = { query, variables, operationName };
    const typed = Object.entries(options?.headers ?? {}).map(([name, value]) => [name.toLowerCase(), String(value)]);
    const headers = { ...keyHeader, ...Object.fromEntries(typed) };
    if (isSubscription(query, operationName)) {
      const client = createClient({ url: SOCKET_URL, connectionParams: headers });
      return client.iterate(request) as AsyncIterable<ExecutionResult>;
    }
    return fetch(GRAPHQL_URL, {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...headers },
      body: JSON.stringify(request),
    }).then((response) => response.json());
  };
}

function Page(): ReactElement {
  const [key, setKey] = useState(storedKey() ?? '');
  // A new fetcher makes GraphiQL read the schema again, now with the key.
  const fetcher = useMemo(() => createFetcher(authorization()), [key]);
  const keyField = createElement('input', {
    className: 'api-key',
    type: 'text',
    autoComplete: 'off',
    placeholder: 'API key',
    'aria-label': 'API key',
    defaultValue: key,
    onKeyDown: (event: KeyboardEvent<HTMLInputElement>) => event.key === 'Enter' && event.currentTarget.blur(),
    onBlur: (event: FocusEvent<HTMLInputElement>) => {
      storeKey(event.target.value.trim());
      setKey(storedKey() ?? '');
    },
  });
  const corner = createElement(GraphiQL.Logo, null, keyField, createElement('a', { href: './' }, 'Dashboard'));
  return createElement(GraphiQL, { fetcher, defaultQuery: FIRST_QUERY }, corner);
}

createRoot(document.getElementById('app')!).render(createElement(Page));
