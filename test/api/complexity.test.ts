import { getOperationAST, parse } from 'graphql';
import { expect, test } from 'vitest';
import { measureComplexity } from '../../src/api/guard/complexity.js';
import { schema } from '../../src/api/schema.js';

function measured(query: string, variables = {}) {
  const document = parse(query);
  return measureComplexity(schema, document, getOperationAST(document)!, variables);
}

// A page weighs 100 and counts 1 itself. Each of its nodes counts 1, and so does each field.
test('a page multiplies its nodes, and nothing else', () => {
  expect(measured('{ runs(first: 7) { totalCount nodes { id name } } }')).toEqual({ depth: 3, cost: 101 + 1 + 7 * 3 });
});

test('a size counts the same as a literal, a variable or the default', () => {
  const cost = 101 + 100 * 2;
  expect(measured('{ runs(first: 100) { nodes { id } } }').cost).toBe(cost);
  expect(measured('query ($n: Int) { runs(first: $n) { nodes { id } } }', { n: 100 }).cost).toBe(cost);
  expect(measured('query ($n: Int) { runs(first: $n) { nodes { id } } }', { n: null }).cost).toBe(cost);
});

test('a negative size cannot pay for another field', () => {
  expect(measured('{ runs(first: -1000000) { nodes { id } } }').cost).toBe(101 + 2);
});

test('each alias and each spread counts, at the size of the page that it is in', () => {
  const query =
    '{ a: runs(first: 2) { ...R } b: runs(first: 5) { ... { ...R } } } fragment R on RunConnection { nodes { id } }';
  expect(measured(query)).toEqual({ depth: 3, cost: 101 + 2 * 2 + 101 + 5 * 2 });
});

test('a field that solves a plan weighs on each run, even if it is only a list of names', () => {
  expect(measured('{ runs(first: 3) { nodes { suggestedWaivers } } }').cost).toBe(101 + 3 * (1 + 1001));
  expect(measured('{ runs(first: 3) { nodes { warnings { kind } } } }').cost).toBe(101 + 3 * (1 + 5000 + 10 * 2));
});

test('fragments that double at each step are measured without being expanded', () => {
  const steps = Array.from({ length: 40 }, (_, k) => `fragment F${k} on Query { ...F${k + 1} ...F${k + 1} }`);
  expect(measured(`{ ...F0 } ${steps.join(' ')} fragment F40 on Query { simulators }`).cost).toBe(2 ** 40);
});
