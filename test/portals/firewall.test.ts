import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { downloadDatasets } from '../../src/portals/download-datasets.js';
import { parsePortals } from '../../src/portals/portal.js';
import { readConfig } from '../../src/service/config.js';
import { apiFor, TRIANGLE } from '../support/api.js';
import { AUTHORITY, serveProxy, serveTls } from './corporate.js';
import { type Behaviour, files, json, KEY, serve } from './local-portals.js';

const folder = mkdtempSync(join(tmpdir(), 'gridwright-'));
const GRIDWRIGHT_CA_FILE = join(folder, 'authority.pem');
writeFileSync(GRIDWRIGHT_CA_FILE, AUTHORITY.cert);
afterAll(() => rmSync(folder, { recursive: true }));

const TABLE = 'bus,pd_mw\nA,1\n';
const table = files({ '/demand.csv': TABLE });

async function fetched(portal: object, environment = {}, dataset = 'demand.csv') {
  const portals = parsePortals([{ name: 'p', kind: 'FILE', keyVariable: 'KEY', ...portal }], { KEY, ...environment });
  const [{ content }] = await downloadDatasets(portals, [{ portal: 'p', dataset, table: 'DEMAND' }]);
  return Buffer.from(content.bytes).toString();
}

test('http goes through HTTP_PROXY, unless NO_PROXY names the host', async () => {
  const [{ url }, proxy] = [await serve(table), await serveProxy()];
  expect(await fetched({ url }, { HTTP_PROXY: proxy.url, NO_PROXY: 'example.org, 127.0.0.1' })).toBe(TABLE);
  expect(proxy.seen).toEqual([]);
  expect(await fetched({ url }, { http_proxy: proxy.url.replace('http://', ''), NO_PROXY: 'example.org' })).toBe(TABLE);
  expect(proxy.seen).toEqual([`GET ${new URL(url).host}`]);
});

test('https is tunnelled through HTTPS_PROXY, and a private authority is trusted only if it is named', async () => {
  const [url, proxy] = [await serveTls(table), await serveProxy()];
  for (const route of [{}, { HTTPS_PROXY: proxy.url }]) {
    await expect(fetched({ url }, route)).rejects.toThrow(/certificate is not trusted .*GRIDWRIGHT_CA_FILE/);
    expect(await fetched({ url }, { ...route, GRIDWRIGHT_CA_FILE })).toBe(TABLE);
  }
  expect(proxy.seen).toEqual(Array(2).fill(`CONNECT ${new URL(url).host}`));
});

test('a proxy that refuses, or is badly named, is told at once and without its password', async () => {
  const proxy = await serveProxy();
  for (const url of [await serveTls(table), (await serve(table)).url]) {
    const HTTP_PROXY = `http://planner:wrong@${proxy.address}`;
    await expect(fetched({ url }, { HTTP_PROXY, GRIDWRIGHT_CA_FILE })).rejects.toThrow(
      /cannot be read: the proxy answered 407\.$/,
    );
    await expect(fetched({ url }, { HTTP_PROXY: `ftp://a:secret@${proxy.address}` })).rejects.toThrow(
      /read: HTTP_PROXY must be an http or https URL\.$/,
    );
  }
  expect(() => readConfig({ GRIDWRIGHT_CA_FILE: folder })).toThrow(
    'GRIDWRIGHT_CA_FILE must name a file of certificates in PEM',
  );
});

test('the webhook takes the same way', async () => {
  const [heard, proxy] = [[] as unknown[], await serveProxy()];
  const webhookUrl = await serveTls(
    (_, response, headers) => (heard.push(headers['gridwright-signature']), response.end()),
  );
  const { send } = readConfig({ HTTPS_PROXY: proxy.url, GRIDWRIGHT_CA_FILE });
  const api = await apiFor({ workers: 1, send, webhookUrl, webhookSecret: 'a secret of some length' });
  await api.finishRun({ scenarioIds: (await api.importFiles(TRIANGLE)).scenarioIds, settings: { simulator: 'dc' } });
  await expect.poll(() => heard, { timeout: 30_000 }).toEqual([expect.stringMatching(/^sha256=/)]);
  expect(proxy.seen).toEqual([`CONNECT ${new URL(webhookUrl).host}`]);
});

/** A CKAN whose resource is not in the DataStore, and whose download redirects to `target`. */
const ckanWithFile =
  (target: string): Behaviour =>
  ({ pathname }, response, headers) => {
    if (pathname.endsWith('datastore_search'))
      return json(response, { success: false, error: { __type: 'Not Found Error' } }, 404);
    if (headers.authorization !== KEY) return json(response, { success: false }, 403);
    const url = `http://${headers.host}/dataset/d/resource/r/download/demand.csv`;
    if (pathname.endsWith('resource_show')) return json(response, { success: true, result: { url } });
    response.writeHead(302, { location: target }).end();
  };

test("CKAN's redirect to signed storage is followed to a listed host only, and without the key", async () => {
  const sent: object[] = [];
  const storage = await serve(
    (url, response, headers) => (sent.push({ query: url.search, ...headers }), table(url, response, headers)),
  );
  const { host } = new URL(storage.url);
  const { url } = await serve(ckanWithFile(`${storage.url}/demand.csv?X-Amz-Signature=s1gned`));
  await expect(fetched({ kind: 'CKAN', url }, {}, 'r')).rejects.toThrow(
    new RegExp(`to ${host}, which is not among its redirectHosts\\.$`),
  );
  expect(sent).toEqual([]);
  expect(await fetched({ kind: 'CKAN', url, redirectHosts: [host] }, {}, 'r')).toBe(TABLE);
  expect(sent).toMatchObject([{ query: '?X-Amz-Signature=s1gned' }]);
  expect(JSON.stringify(sent)).not.toContain(KEY);
});

test('a listed host cannot lead the key back to the portal, nor can https lead to http', async () => {
  let back = '';
  const storage = await serve((_, response) => response.writeHead(302, { location: back }).end());
  const redirectHosts = [new URL(storage.url).host];
  const away: Behaviour = ({ pathname }, response, headers) =>
    pathname === '/private'
      ? response.end(`key: ${headers.authorization}`)
      : response.writeHead(302, { location: storage.url }).end();
  const { url } = await serve(away);
  back = `${url}/private`;
  expect(await fetched({ url, redirectHosts })).toBe('key: undefined');
  await expect(fetched({ url: await serveTls(away), redirectHosts }, { GRIDWRIGHT_CA_FILE })).rejects.toThrow(
    'without https',
  );
});
