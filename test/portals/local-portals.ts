// Servers on loopback that behave as each portal's documentation says, traps included.
import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { onTestFinished } from 'vitest';

export type Records = Record<string, any>[];
export type Behaviour = (url: URL, response: ServerResponse, headers: IncomingHttpHeaders) => void;

export const KEY = 'k3y-of-the-portal';

/** Serves until the test ends. */
export async function serve(behaviour: Behaviour) {
  const requests: { url: URL; at: number }[] = [];
  const server = createServer((request, response) => {
    const url = new URL(request.url!, 'http://127.0.0.1');
    requests.push({ url, at: Date.now() });
    behaviour(url, response, request.headers);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, requests };
}

export function json(response: ServerResponse, body: unknown, status = 200, headers = {}) {
  response.writeHead(status, { 'content-type': 'application/json', ...headers }).end(JSON.stringify(body));
}

/** Behaves as `exception` for the requests with these numbers, from 1. */
export function except(numbers: number[], exception: Behaviour, rule: Behaviour): Behaviour {
  let count = 0;
  return (...request) => (numbers.includes(++count) ? exception : rule)(...request);
}

/** Without an order, every page is cut from a different arrangement of the rows. */
function page(records: Records, ordered: boolean, offset: string | null, limit: number) {
  const start = Number(offset);
  const arranged = ordered ? records : [...records.slice(start / 2), ...records.slice(0, start / 2)];
  return arranged.slice(start, start + limit);
}

function matching(records: Records, filters: [string, unknown][]) {
  return records.filter((record) =>
    filters.every(([name, wanted]) => [wanted].flat().map(String).includes(`${record[name]}`)),
  );
}

/** The rows that pass conditions such as `a = 'x' AND b IN (1, 2)`. Null if a literal is not of its field's type. */
function selected(records: Records, where: string | null, quote: '"' | "'") {
  const conditions = where && where !== '1=1' ? where.split(' AND ') : [];
  const filters = conditions.map((condition): [string, unknown[]] => {
    const [, name, list] = /^`?(\w+)`? (?:=|IN) \(?(.*?)\)?$/.exec(condition)!;
    const text = (literal: string) =>
      quote === '"' ? JSON.parse(literal) : literal.slice(1, -1).replaceAll("''", "'");
    return [name, list.split(', ').map((literal) => (literal[0] === quote ? text(literal) : Number(literal)))];
  });
  const typed = filters.every(([name, values]) => values.every((value) => typeof value === typeof records[0][name]));
  return typed ? matching(records, filters) : null;
}

export function ckan(records: Records, { rowsMax = 32_000, estimated = false } = {}): Behaviour {
  return ({ pathname, searchParams: query }, response, headers) => {
    const fail = (status: number, __type: string, message: string) =>
      json(response, { success: false, error: { __type, message } }, status);
    if (headers.authorization !== KEY) return fail(403, 'Authorization Error', 'Access denied');
    if (pathname !== '/api/3/action/datastore_search' || query.get('resource_id') !== 'grid') {
      return fail(404, 'Not Found Error', 'Not found: Resource was not found.');
    }
    const limit = Math.min(Number(query.get('limit') ?? 100), rowsMax);
    const all: Records = records.map((record, index) => ({ _id: index + 1, ...record }));
    const filters = Object.entries(JSON.parse(query.get('filters') ?? '{}'));
    if (filters.some(([name]) => !(name in all[0]))) return fail(409, 'Validation Error', 'field not in table');
    const numbered = matching(all, filters);
    const result = {
      fields: Object.keys(all[0]).map((id) => ({ id, type: 'text' })),
      records: page(numbered, query.get('sort') === '_id', query.get('offset'), limit),
      limit,
      total: estimated ? Math.floor(numbered.length / 2) : numbered.length,
      total_was_estimated: estimated,
    };
    json(response, { success: true, result });
  };
}

export function opendatasoft(all: Records, { id = 'grid', exported = Infinity } = {}): Behaviour {
  return ({ pathname, searchParams: query }, response, headers) => {
    if (headers.authorization !== `Apikey ${KEY}`) return json(response, { error: 'API key is not valid' }, 401);
    const dataset = `/api/explore/v2.1/catalog/datasets/${id}`;
    const fields = Object.entries(all[0]).map(([name, value]) => ({
      name,
      type: typeof value === 'number' ? 'int' : 'text',
    }));
    if (pathname === dataset) return json(response, { dataset_id: id, fields });
    const records = selected(all, query.get('where'), '"');
    if (!records) return json(response, { error_code: 'IncompatibleTypesInComparisonFilter', message: 'ODSQL' }, 400);
    if (pathname === `${dataset}/records`) {
      const results = records.slice(0, Math.min(100, Number(query.get('limit') ?? 10)));
      return json(response, { total_count: records.length, results });
    }
    if (pathname !== `${dataset}/exports/csv`) {
      return json(response, { error_code: 'NotFoundResource', message: 'The requested dataset does not exist.' }, 404);
    }
    const quoted = (cell: unknown) => (/[";\n]/.test(`${cell}`) ? `"${`${cell}`.replaceAll('"', '""')}"` : cell);
    const rows = [Object.keys(all[0]), ...records.slice(0, exported).map(Object.values)];
    response.writeHead(200, { 'content-type': 'text/csv; charset=utf-8' });
    response.end(`\uFEFF${rows.map((row) => `${row.map(quoted).join(';')}\r\n`).join('')}`);
  };
}

export function arcgis(
  all: Records,
  { maxRecordCount = 1000, supportsPagination = true, layer = {}, path = '/Grid/FeatureServer/0' } = {},
): Behaviour {
  return ({ pathname, searchParams: query }, response, headers) => {
    const fail = (code: number, message: string) => json(response, { error: { code, message, details: [] } });
    if (headers['x-esri-authorization'] !== `Bearer ${KEY}`) return fail(499, 'Token Required');
    if (pathname === path) {
      const advancedQueryCapabilities = { supportsPagination };
      return json(response, { objectIdField: 'FID', maxRecordCount, advancedQueryCapabilities, ...layer });
    }
    if (pathname !== `${path}/query` || !query.has('where')) return fail(400, 'Invalid URL');
    const records = selected(all, query.get('where'), "'");
    if (!records) return fail(400, 'Unable to complete operation.');
    if (query.get('returnCountOnly') === 'true') return json(response, { count: records.length });
    if (query.has('resultOffset') && !supportsPagination) return fail(400, 'Pagination is not supported.');
    const limit = Math.min(Number(query.get('resultRecordCount') ?? Infinity), maxRecordCount);
    const features = page(records, query.get('orderByFields') === 'FID', query.get('resultOffset'), limit).map(
      ({ geometry = null, ...properties }) => ({ type: 'Feature', geometry, properties }),
    );
    const more = Number(query.get('resultOffset')) + limit < records.length;
    json(response, {
      type: 'FeatureCollection',
      features,
      ...(more && { properties: { exceededTransferLimit: true } }),
    });
  };
}

export function socrata(records: Records, { most = 50_000 } = {}): Behaviour {
  return ({ pathname, searchParams: query }, response, headers) => {
    if (headers['x-app-token'] !== KEY) return json(response, { error: true, message: 'Invalid app_token' }, 403);
    if (pathname !== '/resource/grid-2030.json') return json(response, { error: true, message: 'Not found' }, 404);
    const limit = Math.min(Number(query.get('$limit') ?? 1000), most);
    const filters = [...query].filter(([name]) => !name.startsWith('$'));
    if (filters.some(([name]) => !(name in records[0])))
      return json(response, { error: true, message: 'Unrecognized arguments' }, 400);
    const rows = page(matching(records, filters), query.get('$order') === ':id', query.get('$offset'), limit).map(
      (record) =>
        Object.fromEntries(
          Object.entries(record).flatMap(([name, cell]) => (cell === null ? [] : [[name, `${cell}`]])),
        ),
    );
    json(response, rows, 200, { 'x-soda2-fields': JSON.stringify(Object.keys(records[0])) });
  };
}

export function files(contents: Record<string, string | Uint8Array>): Behaviour {
  return ({ pathname }, response) => {
    const content = contents[pathname];
    response.writeHead(content === undefined ? 404 : 200).end(content);
  };
}
