import { ApolloClient, gql, HttpLink, InMemoryCache } from '@apollo/client';
import { relayStylePagination } from '@apollo/client/utilities';
import { getNamedType, isObjectType } from 'graphql';
import { auditServer } from 'graphql-http';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { schema } from '../../src/api/schema.js';
import { createKey } from '../../src/store/keys.js';
import { solutionsOf, storeNetwork, storeRun } from '../store/history/stored-runs.js';
import { apiFor, startTestApi, type TestApi } from '../support/api.js';

let api: TestApi;
beforeAll(async () => {
  api = await startTestApi({ workers: 0 });
  const { database } = api.context;
  const ring = await storeNetwork(database);
  for (let k = 0; k < 4; k++) await storeNetwork(database);
  const sketches = [30, 10, 50, 20, 40].map((cost, k) => ({ cost, overloadMva: k % 2 ? 100 - cost : 0 }));
  for (let k = 0; k < 5; k++) await storeRun(database, ring, solutionsOf(sketches), { problemId: `p${k}` });
});
afterAll(() => api.close());

test('every connection has edges, and every field that gives one pages both ways', () => {
  const fields = Object.values(schema.getTypeMap()).flatMap((type) =>
    isObjectType(type) ? Object.values(type.getFields()) : [],
  );
  const paged = fields.filter(({ type }) => getNamedType(type).name.endsWith('Connection'));
  expect(paged.length).toBeGreaterThan(40);
  for (const { name, args, type } of paged) {
    expect(
      args.map((one) => one.name),
      name,
    ).toEqual(expect.arrayContaining(['first', 'after', 'last', 'before']));
    expect((getNamedType(type) as any).getFields(), name).toHaveProperty('edges');
  }
});

const PAGE = 'first: $first, after: $after, last: $last, before: $before';

test.each([
  ['', `networks(${PAGE})`, ['5', '4', '3', '2', '1']],
  ['', `runs(${PAGE}, orderBy: OLDEST)`, ['1', '2', '3', '4', '5']],
  ['', `problems(${PAGE})`, ['p4', 'p3', 'p2', 'p1', 'p0']],
  ['run', `solutions(${PAGE}, orderBy: BEST)`, ['1-1', '1-5', '1-3', '1-4', '1-2']],
  ['network', `corridors(${PAGE})`, ['1-2', '2-3', '3-4', '4-1']],
])("Apollo Client's relayStylePagination gathers %s %s, forwards and backwards", async (owner, field, expected) => {
  const name = field.split('(')[0];
  const list = `list: ${field} {
    totalCount edges { cursor node { id ${name === 'corridors' ? 'key' : ''} } }
    pageInfo { hasNextPage hasPreviousPage startCursor endCursor } }`;
  const query = gql(`query ($first: Int, $after: String, $last: Int, $before: String) {
    ${owner ? `owner: ${owner}(id: 1) { id ${list} }` : list} }`);
  const type = { '': 'Query', run: 'Run', network: 'Network' }[owner]!;

  for (const forwards of [true, false]) {
    const cache = new InMemoryCache({
      typePolicies: { [type]: { fields: { [name]: relayStylePagination(['orderBy']) } } },
    });
    const client = new ApolloClient({ cache, link: new HttpLink({ uri: `${api.url}/graphql` }) });
    const variables = forwards ? { first: 2 } : { last: 2 };
    const cached = () => {
      const data = client.readQuery<any>({ query, variables });
      return (data.owner ?? data).list;
    };
    await client.query({ query, variables });
    const watched = client.watchQuery({ query, variables });
    let pages = 1;
    for (; cached().pageInfo[forwards ? 'hasNextPage' : 'hasPreviousPage']; pages++) {
      const { startCursor, endCursor } = cached().pageInfo;
      await watched.fetchMore({ variables: forwards ? { after: endCursor } : { before: startCursor } });
    }
    expect(cached().edges.map(({ node }: any) => node.key ?? node.id)).toEqual(expected);
    expect(cached()).toMatchObject({
      totalCount: expected.length,
      pageInfo: { hasNextPage: false, hasPreviousPage: false },
    });
    expect(pages).toBe(Math.ceil(expected.length / 2));
    client.stop();
  }
});

test('a page between two cursors, and what is no page', async () => {
  const keys = async (page: string) =>
    (await api.ask(`{ network(id: 1) { buses(${page}) { nodes { key } } } }`)).network.buses.nodes.map(
      (bus: any) => bus.key,
    );
  const { edges } = (await api.ask('{ network(id: 1) { buses { edges { cursor } } } }')).network.buses;
  const between = `after: "${edges[0].cursor}", before: "${edges[3].cursor}"`;
  expect([await keys(between), await keys(`${between}, first: 1`), await keys(`${between}, last: 1`)]).toEqual([
    ['2', '3'],
    ['2'],
    ['3'],
  ]);
  expect(await keys(`after: "${edges[2].cursor}", before: "${edges[1].cursor}", last: 5`)).toEqual([]);
  await expect(keys('first: 1, last: 1')).rejects.toThrow('Give first or last, not both.');
  await expect(keys('last: -1')).rejects.toThrow('last must be from 0 to 10000, not -1.');
  await expect(keys('before: "x"')).rejects.toThrow('before is not a cursor of this list.');
});

test('the audit of graphql-http fails only where docs/api.md says why', async () => {
  const own = await apiFor();
  const failed = async (key?: string) => {
    const fetchFn = (url: string, init: RequestInit = {}) =>
      fetch(url, { ...init, headers: { ...init.headers, ...(key && { authorization: `Bearer ${key}` }) } });
    const results = await auditServer({ url: `${own.url}/graphql`, fetchFn });
    expect(results).toHaveLength(61);
    return results.filter(({ status }) => status !== 'ok').map(({ id }) => id);
  };
  const [bareGet, status400] = [
    ['5A70', 'D6D5', '6A70'],
    ['572B', 'FDE2', '7B9B'],
  ];
  expect(await failed()).toEqual([...bareGet, ...status400]);
  expect(await failed(await createKey(own.context.database, 'audit', 'WRITE'))).toEqual(status400);
});
