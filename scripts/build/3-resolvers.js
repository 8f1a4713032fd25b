// Generates the resolvers' types from schema.graphql. src/api/models.ts says what each type is resolved from.
import { generate } from '@graphql-codegen/cli';
import { readFileSync } from 'node:fs';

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
await generate({
  schema: 'schema.graphql',
  silent: true,
  generates: { 'src/api/generated/resolvers.ts': { plugins: ['typescript', 'typescript-resolvers'], config } },
});
