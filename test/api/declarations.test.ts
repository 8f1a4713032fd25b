// GraphQL and SQL spell out the measures, settings and criteria that src/grid declares. Here they are held to that.
import { getNamedType, type GraphQLEnumType, type GraphQLObjectType, isEnumType } from 'graphql';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { schema } from '../../src/api/schema.js';
import { CRITERIA } from '../../src/grid/criteria.js';
import { ALL_MEASURES, STORED_MEASURES, SUMMARY_MEASURES, VIOLATION_MEASURES } from '../../src/grid/measures.js';
import { prefixed, snakeCase } from '../../src/grid/names.js';
import type { SettingDeclaration } from '../../src/grid/setting-declaration.js';
import { SETTING_NAMES, SETTINGS, settingsWith } from '../../src/grid/settings.js';
import type { Context } from '../../src/service/context.js';
import { openTestContext } from '../support/database.js';

const fieldsOf = (type: string) => (schema.getType(type) as GraphQLObjectType).getFields();
const namesIn = (type: string) => Object.keys(fieldsOf(type));
const valuesOf = (type: unknown) => (type as GraphQLEnumType).getValues().map(({ name }) => name);
const same = (actual: readonly unknown[], expected: readonly unknown[]) =>
  expect(new Set(actual)).toEqual(new Set(expected));

describe('GraphQL', () => {
  const SCALARS = {
    name: 'String',
    list: 'String',
    whole: 'Int',
    number: 'Float',
    positive: 'Float',
    boolean: 'Boolean',
  };

  test.each<[string, Record<string, SettingDeclaration>, string[]]>([
    ['RunSettings', SETTINGS, ['criteria']],
    ['Criteria', CRITERIA, []],
  ])('%s and its input have the declared fields, types and defaults', (type, declared, others) => {
    for (const each of [type, `${type}Input`]) same(namesIn(each), [...Object.keys(declared), ...others]);
    for (const [name, setting] of Object.entries(declared)) {
      const [output, input] = [fieldsOf(type)[name], fieldsOf(`${type}Input`)[name]];
      const named = getNamedType(output.type);
      const choices = 'choices' in setting && setting.choices;
      if (choices) same(isEnumType(named) ? valuesOf(named) : [], choices);
      const single = choices ? named.name : SCALARS[setting.type as keyof typeof SCALARS];
      const spelled = setting.type === 'list' ? `[${single}!]` : single;
      expect(`${name}: ${input.type}`).toBe(`${name}: ${spelled}`);
      // A run shows the controls that apply, chosen or not.
      const nullable = setting.default === null && name !== 'controls';
      expect(`${name}: ${output.type}`).toBe(`${name}: ${spelled}${nullable ? '' : '!'}`);
      if (setting.unit) expect(input.description).toContain(setting.unit);
      if (setting.type === 'choice' || typeof setting.default === 'number') {
        expect(input.description).toContain(`${setting.default ?? ''} by default`);
      }
    }
  });

  test('runs are filtered, grouped and swept by the settings that say so', () => {
    // Its maxCost is about the best plan.
    const filters = namesIn('RunFilter').filter((name) => name !== 'maxCost' && name in SETTINGS);
    same(filters, settingsWith('filter'));
    const groupings = settingsWith('grouping');
    same(valuesOf(schema.getType('RunGrouping')), [
      'SCENARIOS',
      'PROBLEM',
      ...groupings.map((name) => snakeCase(name).toUpperCase()),
    ]);
    same(
      namesIn('RunStatistics').filter((name) => name in SETTINGS),
      groupings,
    );
    same(
      namesIn('SweepInput'),
      settingsWith('sweep').map((name) => SETTINGS[name].sweep),
    );
  });

  test.each([
    ['Solution', ALL_MEASURES],
    ['Assessment', ALL_MEASURES],
    ['Case', VIOLATION_MEASURES],
    ['Flows', VIOLATION_MEASURES],
  ])('%s has its measures, in their units', (type, measures) => {
    for (const { name, unit, violation } of measures) {
      const field = fieldsOf(type)[name];
      expect(String(field?.type), name).toMatch(violation ? /^Float$/ : /^Float!?$/);
      expect(field.description).toContain(unit ?? 'cost unit');
    }
  });

  test('solutions are filtered, and fronts drawn, by the measures that say so', () => {
    const limits = namesIn('SolutionFilter').filter((name) => /^max(?!.*Cost$|Shunts$)/.test(name));
    same(
      limits,
      ALL_MEASURES.flatMap(({ name, filter }) => (filter ? prefixed('max', name) : [])),
    );
    same(
      valuesOf(schema.getType('ViolationMeasure')),
      ALL_MEASURES.flatMap(({ paretoAxis }) => paretoAxis ?? []),
    );
  });
});

describe('SQL', () => {
  const TYPES = { name: 'text', list: '_text', whole: 'int4', number: 'float8', positive: 'float8', boolean: 'bool' };
  let context: Context;
  beforeAll(async () => void (context = await openTestContext()));
  afterAll(() => context.close());

  const select = async (sql: string) => (await context.database.pool.query(sql)).rows;
  const columnsOf = async (table: string): Promise<Record<string, string>> => {
    const rows = await select(
      `SELECT attname, typname FROM pg_attribute JOIN pg_type t ON t.oid = atttypid WHERE attrelid = '${table}'::regclass`,
    );
    return Object.fromEntries(rows.map(({ attname, typname }) => [attname, typname]));
  };

  test('a run has a column of the declared type for each setting', async () => {
    const columns = await columnsOf('runs');
    expect(Object.keys(context.database.prisma.run.fields)).toEqual(expect.arrayContaining(SETTING_NAMES));
    for (const [name, setting] of Object.entries<SettingDeclaration>(SETTINGS)) {
      const type = columns[snakeCase(name)];
      if (setting.type !== 'choice') expect(type, name).toBe(TYPES[setting.type]);
      else same((await select(`SELECT enum_range(NULL::${type})::text[] AS choices`))[0].choices, setting.choices);
    }
  });

  test('solutions have each stored measure, and runs each that sums up their best plan', async () => {
    const [solutions, view, runs] = await Promise.all(['solutions', 'reporting.solutions', 'runs'].map(columnsOf));
    for (const { name, column } of STORED_MEASURES) {
      expect(solutions[snakeCase(name)], name).toBe({ real: 'float4', double: 'float8', text: 'text' }[column]);
      expect(view).toHaveProperty(snakeCase(name));
      expect(context.database.prisma.solution.fields).toHaveProperty(name);
    }
    for (const { name } of SUMMARY_MEASURES) {
      expect(runs[`best_${snakeCase(name)}`], name).toBe('float8');
      expect(context.database.prisma.run.fields).toHaveProperty(prefixed('best', name));
    }
  });
});
