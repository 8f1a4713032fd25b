import { type GraphQLScalarType, Kind } from 'graphql';
import { z } from 'zod';
import { Refusal } from './refusal.js';

const iso = z.union([z.iso.datetime({ offset: true }), z.iso.date()]);

/** From year 1 to year 9999, which PostgreSQL and ISO 8601 share. */
const EARLIEST_MS = Date.parse('0001-01-01');
const LATEST_MS = Date.parse('9999-12-31');

function parse(value: unknown): Date {
  let ms = NaN;
  if (typeof value === 'number') ms = value;
  else if (typeof value === 'string' && /^\d+$/.test(value)) ms = Number(value);
  else if (iso.safeParse(value).success) ms = Date.parse(value as string);
  if (ms >= EARLIEST_MS && ms <= LATEST_MS) return new Date(ms);
  throw new Refusal('BAD_USER_INPUT', 'A DateTime is epoch milliseconds, or ISO 8601 such as 2030-01-31T12:00:00Z.');
}

const coercions: Pick<GraphQLScalarType<Date, string>, 'serialize' | 'parseValue' | 'parseLiteral'> = {
  serialize: (value) => (value as Date).toISOString(),
  parseValue: parse,
  // Grafana sends its time range as epoch milliseconds, which overflow an `Int`.
  parseLiteral: (node) => parse(node.kind === Kind.INT || node.kind === Kind.STRING ? node.value : null),
};

/** Not a whole scalar type, which would replace the description in schema.graphql. */
export const DateTime = coercions as GraphQLScalarType;
