import { buildSchema, findBreakingChanges, isInputObjectType, isObjectType } from 'graphql';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { schema } from '../../src/api/schema.js';
import { referencePath } from '../support/reference-data.js';

const contract = buildSchema(readFileSync(referencePath('contract.graphql'), 'utf8'));

test('any operation that is valid against the contract is valid here', () => {
  expect(findBreakingChanges(contract, schema)).toEqual([]);
});

test('each field and argument of the contract has exactly its type, and no default', () => {
  const spell = (path: string, { name, type, defaultValue, args = [] }: any): string[] => [
    `${path}.${name}: ${type} = ${defaultValue}`,
    ...args.flatMap((argument: any) => spell(`${path}.${name}`, argument)),
  ];
  const lines = (of: typeof schema) =>
    Object.values(of.getTypeMap()).flatMap((type) =>
      isObjectType(type) || isInputObjectType(type)
        ? Object.values(type.getFields()).flatMap((field) => spell(type.name, field))
        : [],
    );
  const ours = new Set(lines(schema));
  expect(lines(contract)).toContain('Query.runs.first: Int = undefined');
  expect(lines(contract).filter((line) => !ours.has(line))).toEqual([]);
});
