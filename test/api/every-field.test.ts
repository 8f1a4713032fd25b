import { getNamedType, type GraphQLObjectType, isObjectType, isRequiredArgument } from 'graphql';
import { expect, onTestFinished, test } from 'vitest';
import { schema } from '../../src/api/schema.js';
import { parsePortals } from '../../src/portals/portal.js';
import { files, serve } from '../portals/local-portals.js';
import { startTestApi, TRIANGLE } from '../support/api.js';

/** Values for the arguments that have to be given, and for those that keep the query within its cost. */
const ARGUMENTS: Record<string, string> = { key: '"A"', sequence: '1', from: '"1-1"', format: 'RAW', first: '2' };

/** Selects every field, down to `depth` but not into the types that match `skip`. */
function everything(type: GraphQLObjectType, depth: number, skip: RegExp): string[] {
  return Object.values(type.getFields()).flatMap(({ name, args, type: result }) => {
    const given = args.filter((one) => isRequiredArgument(one) || one.name === 'first');
    const call = name + (given.length ? `(${given.map((one) => `${one.name}: ${ARGUMENTS[one.name]}`)})` : '');
    const inner = getNamedType(result);
    if (!isObjectType(inner)) return call;
    return `${call} ${depth > 0 && !skip.test(inner.name) ? `{ ${everything(inner, depth - 1, skip).join(' ')} }` : '{ __typename }'}`;
  });
}

test('every field of what is stored resolves, from a portal import to a redispatched study', async () => {
  const { url } = await serve(files({ '/places.csv': 'site,kind,lat,lon\nA,hv,36,-107\n' }));
  const api = await startTestApi({ portals: parsePortals([{ name: 'open', kind: 'FILE', url }], {}) });
  onTestFinished(api.close);
  const columns = Object.entries({ bus: 'site', latitude: 'lat', longitude: 'lon' }).map(([column, from]) => ({
    column,
    from,
  }));
  const datasets = [
    { portal: 'open', dataset: 'places.csv', table: 'COORDINATES', columns, where: [{ column: 'kind', equals: 'hv' }] },
  ];
  const parentId = (await api.importFiles(TRIANGLE)).networkId;
  const { network } = await api.mutate('networkPortalImport', { name: 'placed', parentId, datasets }, 'network { id }');
  expect(await api.ask(`mutation { networkRefresh(id: ${network.id}) { created network { id } } }`)).toEqual({
    networkRefresh: { created: false, network },
  });

  const overrides = {
    areas: [{ area: 'east', demandScale: 1.1 }],
    buses: [{ key: 'B', vminPu: 0.999 }],
    generators: [{ key: 'G', pgMw: 165 }],
    corridors: [{ key: 'AB', ratingMva: 90 }],
  };
  const { scenario } = await api.mutate(
    'scenarioCreate',
    { networkId: network.id, name: 'all', ...overrides },
    'scenario { id }',
  );
  const input = { scenarioIds: [scenario.id], startFrom: { circuits: [{ key: 'AB', added: 1 }] } };
  const searched = await api.finishRun(input);
  const { study } = await api.mutate(
    'studyStart',
    { ...input, name: 'exact', settings: { strategy: 'EXACT', redispatch: true } },
    'study { id }',
  );
  await api.all('ws', 'subscription ($id: ID!) { studyProgress(studyId: $id) { status } }', study);

  const records = /^(Network|Scenario|Series|Study|Problem|Run|Solution|PageInfo)$|Edge$/;
  const read = async (field: string, id: string) => {
    const type = getNamedType(schema.getQueryType()!.getFields()[field].type) as GraphQLObjectType;
    // All at once, they are more than a query may select.
    const found: any = {};
    for (const part of everything(type, field === 'solution' ? 3 : 4, records))
      Object.assign(found, (await api.ask(`{ ${field}(id: "${id}") { ${part} } }`))[field]);
    return found;
  };
  expect(await read('network', network.id)).toMatchObject({
    bus: { latitude: 36 },
    sources: [{ portal: 'open', table: 'COORDINATES', columns, rowCount: 1 }],
  });
  expect((await read('scenario', scenario.id)).corridors.nodes).toMatchObject([{ ratingMva: 90 }]);
  const { problem } = (await api.ask(`{ run(id: ${searched}) { problem { id } } }`)).run;
  expect((await read('problem', problem.id)).description).toBe('placed, all: AC, intact network');
  expect((await read('study', study.id)).runCounts.completed).toBe(1);
  expect((await read('run', searched)).startFrom.cost).toBe(3);
  expect((await read('run', String(+searched + 1))).dispatch.nodes).toMatchObject([{ pgMw: expect.closeTo(165, 4) }]);
  const { assessment } = await read('solution', `${searched}-1`);
  expect(assessment).toMatchObject({
    overloads: [{ corridor: { key: 'AC' } }],
    busViolations: [{ bus: { key: 'B' } }],
  });
  expect((await api.ask('{ portals { name kind url } }')).portals).toEqual([
    { name: 'open', kind: 'FILE', url: `${url.replace(/\/$/, '')}/` },
  ]);
});
