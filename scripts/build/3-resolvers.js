// Generates the resolvers' types from schema.graphql. src/api/models.ts says what each type is resolved from.
import { codegen } from '@graphql-codegen/core';
import * as types from '@graphql-codegen/typescript';
import * as resolvers from '@graphql-codegen/typescript-resolvers';
import { parse } from 'graphql';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';

const namesIn = (path, pattern) => [...readFileSync(path, 'utf8').matchAll(pattern)].map(([, name]) => name);
const models = namesIn('src/api/models.ts', /^export (?:type|interface) (\w+)/gm);
const paged = namesIn('schema.graphql', /^type (\w+)Connection /gm);

const config = {
  contextType: '../request.js#RequestContext',
  mappers: Object.fromEntries([
    ...models.map((name) => [name, `../models.js#${name} as ${name}Model`]),
    ...paged.map((name) => [`${name}Connection`, `../paging.js#Connection<ResolversParentTypes['${name}']>`]),
  ]),
  scalars: { ID: { input: 'string', output: 'string | number' }, DateTime: 'Date' },
  enumsAsTypes: true,
  skipTypename: true,
  useTypeImports: true,
};
const filename = 'src/api/generated/resolvers.ts';
const source = await codegen({
  filename,
  schema: parse(readFileSync('schema.graphql', 'utf8')),
  documents: [],
  config,
  plugins: [{ types: {} }, { resolvers: {} }],
  pluginMap: { types, resolvers },
});
mkdirSync('src/api/generated', { recursive: true });
writeFileSync(filename, source);
