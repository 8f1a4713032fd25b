import {
  getIntrospectionQuery,
  isEnumType,
  isInputObjectType,
  isIntrospectionType,
  isObjectType,
  isSpecifiedScalarType,
  parse,
} from 'graphql';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { checkOperation } from '../../src/api/guard/check-operation.js';
import { schema } from '../../src/api/schema.js';
import { readConfig } from '../../src/service/config.js';

const types = Object.values(schema.getTypeMap()).filter(
  (type) => !isIntrospectionType(type) && !isSpecifiedScalarType(type),
);
const fields = types.flatMap((type) =>
  isObjectType(type) || isInputObjectType(type)
    ? Object.values<any>(type.getFields()).map((field) => ({ ...field, path: `${type.name}.${field.name}` }))
    : [],
);

test('every type, field, argument and value is described', () => {
  const parts = [
    ...types,
    ...fields,
    ...fields.flatMap((field) => field.args ?? []),
    ...types.flatMap((type) => (isEnumType(type) ? type.getValues() : [])),
  ];
  expect(parts.length).toBeGreaterThan(500);
  expect(parts.filter(({ description }) => !description).map(({ name }) => name)).toEqual([]);
});

test('a field with a unit in its name has it in its description', () => {
  const units = {
    Mw: 'MW',
    Mvar: 'Mvar',
    Mva: 'MVA',
    Pu: 'pu',
    Kv: 'kV',
    Km: 'km',
    Deg: 'degrees',
    Seconds: 'seconds',
  };
  const silent = Object.entries(units).flatMap(([suffix, unit]) =>
    fields.filter(({ name, description }) => name.endsWith(suffix) && !description.includes(unit)),
  );
  expect(silent.map(({ path }) => path)).toEqual([]);
});

test('every stored field is exposed', () => {
  // References are exposed as objects, and a plan as its additions.
  const exposedAs: Record<string, string> = {
    startPlan: 'startFrom',
    attempt: 'attempts',
    plan: 'circuits',
    request: 'columns',
    element: 'corridor',
    curveMw: 'costCurve',
    curveCostPerHour: 'costCurve',
    starts: 'profiles',
    scenarioIds: 'scenarios',
    sweepSolved: 'sweep',
    sweepTotal: 'sweep',
  };
  const internal =
    /^(position|crashScore|(Approval|PlanCheck)\.sequence|Run\.(host|threadsWanted)|requestHash|(Network|Scenario)\.contentHash|best[A-Z].*|.*Id|Source\.id|Work\.project|Profile\.mw)$/;
  const source = readFileSync(new URL('../../prisma/schema.prisma', import.meta.url), 'utf8');
  const models = [...source.matchAll(/^model (\w+) \{(.*?)^\}/gms)].filter(([, name]) => schema.getType(name));
  const known = new Set(fields.map(({ path }) => path.replace('RunSettings.', 'Run.')));
  const missing = models.flatMap(([, model, body]) =>
    [...body.matchAll(/^ {2}(\w+) +(\w+)/gm)]
      .filter(([, name, type]) => !source.includes(`model ${type} `) && !internal.test(name))
      .map(([, name]) => `${model}.${exposedAs[name] ?? name}`)
      .map((path) => path.replace(/^Link\.(?:from|to)(.)/, (_, initial) => `Converter.${initial.toLowerCase()}`))
      .filter((path) => !known.has(path) && !internal.test(path)),
  );
  expect(models.length).toBeGreaterThan(12);
  expect(missing).toEqual([]);
});

test.each([
  getIntrospectionQuery({ specifiedByUrl: true, inputValueDeprecation: true }),
  `{ run(id: 1) { solutions(first: 1000) { totalCount pageInfo { hasNextPage endCursor } nodes {
      id sequence converged feasible overloadMva voltageViolationPu unservedMw cost
      circuits { added corridor { id key fromBus { id key } toBus { id key } } } shunts { added bus { id key } } } } } }`,
  '{ runs(first: 1000) { nodes { id best { cost circuits { added corridor { key } } } solutions { totalCount } } } }',
  '{ networks(first: 1000) { nodes { buses { totalCount } corridors { totalCount } generators { totalCount } } } }',
  '{ network(id: 1) { corridors(first: 10000) { nodes { key circuits cost fromBus { key name } toBus { key name } } } } }',
])('the default limits let an honest query pass: %#', (query) => {
  const caller = { name: null, role: 'READ', account: '', secret: null } as const;
  expect(checkOperation({ document: parse(query) }, caller, readConfig({})).operation).toBe('query');
});
