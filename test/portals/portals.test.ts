import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { readDatasets } from '../../src/portals/datasets.js';
import { downloadDatasets } from '../../src/portals/download-datasets.js';
import { parsePortals } from '../../src/portals/portal.js';
import {
  arcgis,
  type Behaviour,
  ckan,
  except,
  files,
  json,
  KEY,
  opendatasoft,
  serve,
  socrata,
} from './local-portals.js';

const DATASETS = {
  CKAN: 'grid',
  OPENDATASOFT: 'grid',
  ARCGIS: 'Grid/FeatureServer/0',
  SOCRATA: 'grid-2030',
  FILE: 'grid.csv',
};
type Kind = keyof typeof DATASETS;

const records = (count: number) =>
  Array.from({ length: count }, (_, at) => ({ poste: `é;${at}`, charge: at, vide: null }));
const expected = (count: number) => [
  ['bus', 'pd_mw'],
  ...records(count).map(({ poste, charge }) => [poste, `${charge}`]),
];
const COLUMNS = [
  { column: 'bus', from: 'poste' },
  { column: 'pd_mw', from: 'charge' },
];

async function open(kind: Kind, behaviour: Behaviour, { path = '', ...settings }: Record<string, any> = {}) {
  const { url, requests } = await serve(behaviour);
  const portals = parsePortals([{ name: 'open', kind, url: url + path, keyVariable: 'KEY', ...settings }], { KEY });
  const read = async (dataset = DATASETS[kind], columns = COLUMNS) =>
    (await readDatasets(await downloadDatasets(portals, [{ portal: 'open', dataset, table: 'BUSES', columns }])))[0];
  return { read, requests };
}

const rowsFrom = async (...portal: Parameters<typeof open>) => (await (await open(...portal)).read()).tables[0].rows;
const CSV = 'poste,charge\né;0,0\n';

describe('paging', () => {
  test.each<[string, Kind, number, (all: object[]) => Behaviour]>([
    ['CKAN, clamped by its site', 'CKAN', 250, (all) => ckan(all, { rowsMax: 100 })],
    ['CKAN, ending on a full page', 'CKAN', 200, (all) => ckan(all, { rowsMax: 100 })],
    ['CKAN, with an estimated total', 'CKAN', 250, (all) => ckan(all, { rowsMax: 100, estimated: true })],
    ['Opendatasoft, beyond what /records gives', 'OPENDATASOFT', 10_050, opendatasoft],
    ['ArcGIS', 'ARCGIS', 250, (all) => arcgis(all, { maxRecordCount: 100 })],
    ['ArcGIS, on a small layer that cannot page', 'ARCGIS', 50, (all) => arcgis(all, { supportsPagination: false })],
    ['Socrata, sending less than was asked', 'SOCRATA', 250, (all) => socrata(all, { most: 100 })],
  ])('%s gives every row once', async (_, kind, count, portal) => {
    expect(await rowsFrom(kind, portal(records(count)))).toEqual(expected(count));
  });

  test('Socrata knows a column that no record has', async () => {
    const { read } = await open('SOCRATA', socrata(records(1)));
    expect((await read(undefined, [{ column: 'name', from: 'vide' }, ...COLUMNS])).tables[0].rows[1]).toEqual([
      '',
      'é;0',
      '0',
    ]);
  });

  test.each([
    ['CSV in Windows-1252', Buffer.from('poste\tcharge\r\né;0\t0\r\n', 'latin1')],
    ['JSON', JSON.stringify(records(1))],
    ['GeoJSON', JSON.stringify({ features: [{ type: 'Feature', properties: records(1)[0], geometry: null }] })],
  ])('a file of %s', async (_, content) => {
    expect(await rowsFrom('FILE', files({ '/grid.csv': content }))).toEqual(expected(1));
  });
});

describe('a partial download is refused', () => {
  const all = records(250);
  const hundreds = ckan(all, { rowsMax: 100 });
  const emptyPage: Behaviour = (_, response) => json(response, { success: true, result: { records: [], total: 250 } });
  const firstPageOnly: Behaviour = (url, ...rest) => {
    url.searchParams.delete('$offset');
    socrata(all)(url, ...rest);
  };
  const noFlag: Behaviour = (_, response) => json(response, { features: [{ type: 'Feature', properties: all[0] }] });
  test.each<[string, Kind, Behaviour]>([
    ['it sent 100 of its 250 rows', 'CKAN', except([2], emptyPage, hundreds)],
    ['it changed during the download', 'CKAN', except([2], ckan(records(251)), hundreds)],
    ['it sent 70 of its 250 rows', 'OPENDATASOFT', opendatasoft(all, { exported: 70 })],
    ['it sent 1 of its 250 rows', 'ARCGIS', except([2], noFlag, arcgis(all))],
    ['and cannot page', 'ARCGIS', arcgis(all, { maxRecordCount: 100, supportsPagination: false })],
    ['it sends the same page again', 'SOCRATA', firstPageOnly],
    ['its JSON is cut short', 'FILE', files({ '/grid.csv': '[{"poste": "1", "charge": 5}, {"pos' })],
  ])('%s (%s)', async (message, kind, behaviour) => {
    await expect(rowsFrom(kind, behaviour)).rejects.toThrow(message);
  });
});

describe('errors', () => {
  const answer =
    (body: object): Behaviour =>
    (_, response) =>
      json(response, body);
  test.each<[Kind, Behaviour, string]>([
    [
      'CKAN',
      answer({ success: false, error: { message: 'Table is locked' } }),
      'it reported an error (Table is locked)',
    ],
    ['ARCGIS', answer({ error: { code: 498, message: 'Invalid token.' } }), 'it answered 498 (Invalid token.)'],
    ['OPENDATASOFT', answer({ error_code: 'ODSQLError', message: 'Bad query' }), 'it reported an error (Bad query)'],
    ['SOCRATA', answer({ error: true, message: 'Query timed out' }), 'it reported an error (Query timed out)'],
    ['FILE', files({ '/grid.csv': '\n<!DOCTYPE html><title>Sign in</title>' }), 'it sent a web page instead of data'],
    ['FILE', files({}), 'it answered 404'],
  ])('%s: a lasting one is reported at once, whatever its status', async (kind, behaviour, cause) => {
    const { read, requests } = await open(kind, behaviour);
    const message = `Dataset "${DATASETS[kind]}" of open cannot be read: ${cause}.`;
    await expect(read()).rejects.toMatchObject({ faults: [{ message, field: ['datasets', '0', 'dataset'] }] });
    expect(requests).toHaveLength(1);
  });

  const brokenOff =
    (headers: object): Behaviour =>
    (_, response) => {
      response.writeHead(200, { ...headers }).write('poste,charge\n', () => response.destroy());
    };
  test.for<[string, Kind, Behaviour, Behaviour]>([
    ['a 503', 'CKAN', (_, response) => response.writeHead(503).end(), ckan(records(1))],
    ['a 202', 'SOCRATA', (_, response) => json(response, [], 202), socrata(records(1))],
    ['a 429 inside a 200', 'ARCGIS', answer({ error: { code: 429 } }), arcgis(records(1))],
    ['JSON cut short', 'SOCRATA', (_, response) => response.end('[{"poste":'), socrata(records(1))],
    ['fewer bytes than announced', 'FILE', brokenOff({ 'content-length': 99 }), files({ '/grid.csv': CSV })],
    ['a broken chunked body', 'OPENDATASOFT', brokenOff({}), opendatasoft(records(1))],
  ])('%s is tried again', async ([, kind, failure, behaviour]) => {
    expect(await rowsFrom(kind, except([1], failure, behaviour))).toEqual(expected(1));
  });

  test('the waits double, and end after five attempts', async () => {
    const { read, requests } = await open('FILE', (_, response) => response.writeHead(502).end());
    await expect(read()).rejects.toThrow('it answered 502, in 5 attempts');
    const waits = requests.slice(1).map(({ at }, index) => at - requests[index].at);
    expect(waits.map((wait, index) => wait >= 249 * 2 ** index)).toEqual([true, true, true, true]);
  });

  test.each<[string, (resume: Date) => [object, object]]>([
    ['Retry-After', () => [{}, { 'retry-after': '1' }]],
    ['reset_time', (resume) => [{ error: 'Too many requests', reset_time: resume.toISOString() }, {}]],
  ])('a 429 is honoured for as long as its %s says', async (_, refusal) => {
    const limited: Behaviour = (_, response) => {
      const [body, headers] = refusal(new Date(Date.now() + 1000));
      json(response, body, 429, headers);
    };
    const { read, requests } = await open('OPENDATASOFT', except([1], limited, opendatasoft(records(1))));
    expect((await read()).tables[0].rows).toEqual(expected(1));
    expect(requests[1].at - requests[0].at).toBeGreaterThan(990);
  });

  test('a quota that returns tomorrow is reported, not waited for', async () => {
    const limited: Behaviour = (_, response) => json(response, {}, 429, { 'retry-after': '86400' });
    await expect(rowsFrom('CKAN', limited)).rejects.toThrow(
      'it answered 429, and a wait of 86400 s would pass the limit of 300 s',
    );
  });
});

describe('limits', () => {
  test('requests are spaced as the operator asks, across downloads', async () => {
    const { read, requests } = await open('FILE', files({ '/grid.csv': CSV }), { requestsPerMinute: 300 });
    const began = Date.now();
    await Promise.all([read(), read(), read()]);
    expect(requests[2].at - began).toBeGreaterThan(395);
  });

  const zipped: Behaviour = (_, response) =>
    response.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync(Buffer.alloc(1e6)));
  test.each<[string, Kind, Behaviour]>([
    ['one file', 'FILE', files({ '/grid.csv': 'x'.repeat(10_001) })],
    ['a file once decompressed', 'FILE', zipped],
    ['pages together', 'SOCRATA', socrata(records(1000), { most: 100 })],
  ])('the size of %s is limited', async (_, kind, behaviour) => {
    await expect(rowsFrom(kind, behaviour, { maxMegabytes: 0.01 })).rejects.toThrow('it is larger than 0.01 MB');
  });

  test('a download that stalls runs out of time', async () => {
    const stalled: Behaviour = (_, response) => void response.write('poste');
    await expect(rowsFrom('FILE', stalled, { maxSeconds: 0.2 })).rejects.toThrow('it took more than 0.2 s');
  });
});

describe('confinement', () => {
  const redirect =
    (location: string): Behaviour =>
    (_, response) =>
      response.writeHead(302, { location }).end();

  test('a redirect within the portal is followed', async () => {
    const behaviour = except([1], redirect('2030/grid.csv'), files({ '/open/2030/grid.csv': CSV }));
    expect(await rowsFrom('FILE', behaviour, { path: '/open' })).toEqual(expected(1));
    await expect(rowsFrom('FILE', redirect('grid.csv'))).rejects.toThrow('it redirects more than 5 times');
  });

  test('neither a redirect nor a path leads anywhere else', async () => {
    const other = await serve(files({ '/open/grid.csv': CSV }));
    const outside = [
      `${other.url}/open/grid.csv`,
      `${other.url.slice(5)}/open/grid.csv`,
      '/private.csv',
      '/open-data/grid.csv',
    ];
    for (const target of [...outside, '../private.csv', '%2e%2e/private.csv', '..%2fprivate.csv', '..;/private.csv']) {
      const { read, requests } = await open('FILE', redirect(target), { path: '/open' });
      await expect(read(target)).rejects.toThrow('the path leads outside the portal');
      await expect(read()).rejects.toThrow('it redirects outside the portal');
      expect(requests.map(({ url }) => url.pathname)).toEqual(['/open/grid.csv']);
    }
    expect(other.requests).toEqual([]);
  });

  test.each<[Kind, string]>([
    ['OPENDATASOFT', '../../users'],
    ['SOCRATA', 'grid.json?$query=x&'],
    ['ARCGIS', 'Grid/FeatureServer/0/deleteFeatures?where=1'],
  ])('a dataset of %s cannot name another endpoint', async (kind, dataset) => {
    const { read, requests } = await open(kind, files({}));
    await expect(read(dataset)).rejects.toThrow(/a dataset id holds only|a layer's path ends in its number/);
    expect(requests).toEqual([]);
  });

  test('a key that the portal echoes reaches no caller', async () => {
    const inError: Behaviour = (_, response, headers) =>
      json(response, { message: `Bad key ${headers.authorization}` }, 403);
    await expect(rowsFrom('CKAN', inError)).rejects.toThrow('it answered 403 (Bad key [key]).');
    await expect(rowsFrom('FILE', files({ '/grid.csv': `poste,charge\n${KEY},1` }))).rejects.toThrow(
      "it holds the portal's own key.",
    );
  });

  test('only a configured portal can be chosen', async () => {
    await expect(downloadDatasets([], [{ portal: 'other', dataset: 'grid', table: 'BUSES' }])).rejects.toMatchObject({
      faults: [
        {
          message: 'There is no portal "other". The operator has configured: none.',
          field: ['datasets', '0', 'portal'],
        },
      ],
    });
  });
});

describe("the operator's list", () => {
  const portal = { name: 'open', kind: 'ckan', url: 'http://127.0.0.1:1/data' };

  test('holds no key once printed', () => {
    const [parsed] = parsePortals([{ ...portal, keyVariable: 'KEY' }], { KEY });
    expect(parsed).toMatchObject({ kind: 'CKAN', url: 'http://127.0.0.1:1/data/' });
    expect(JSON.stringify(parsed)).not.toContain(KEY);
  });

  test.each([
    [[{ ...portal, url: 'file:///data' }], '[0.url] must be an http or https URL'],
    [[{ ...portal, url: 'http://me:secret@127.0.0.1:1' }], '[0.url] must have no password and no query'],
    [[{ ...portal, keyVariable: 'UNSET' }], 'the keyVariable of "open" must name a variable'],
    [[{ ...portal, key: KEY }], 'Unrecognized key: "key"'],
    [[portal, portal], 'a name is used twice'],
  ])('refuses %j', (list, message) => {
    expect(() => parsePortals(list, {})).toThrow(message);
  });
});
