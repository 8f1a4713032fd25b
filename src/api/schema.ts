import { makeExecutableSchema } from '@graphql-tools/schema';
import { readFileSync } from 'node:fs';
import { countEntries } from './guard/entries.js';
import { resolvers } from './resolvers/index.js';

const typeDefs = readFileSync(new URL('../../schema.graphql', import.meta.url), 'utf8');

export const schema = countEntries(makeExecutableSchema({ typeDefs, resolvers }));
