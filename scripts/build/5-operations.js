// Generates the dashboard's typed operations from its .graphql files. One that does not fit the schema fails the build.
import { codegen } from '@graphql-codegen/core';
import * as typedDocuments from '@graphql-codegen/typed-document-node';
import * as types from '@graphql-codegen/typescript-operations';
import { buildASTSchema, concatAST, parse, Source, validate } from 'graphql';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';

const read = (path) => parse(new Source(readFileSync(path, 'utf8'), path));
const schema = read('schema.graphql');
const documents = readdirSync('src/dashboard/queries')
  .filter((name) => name.endsWith('.graphql'))
  .map((name) => `src/dashboard/queries/${name}`)
  .map((location) => ({ location, document: read(location) }));

// The generator's own check lets unused variables pass, which the server refuses.
const errors = validate(buildASTSchema(schema), concatAST(documents.map(({ document }) => document)));
if (errors.length > 0) throw new Error(errors.join('\n\n'));

const filename = 'src/dashboard/generated/operations.ts';
const source = await codegen({
  filename,
  schema,
  documents,
  skipDocumentsValidation: true,
  config: { documentMode: 'string', scalars: { ID: 'string', DateTime: 'string' }, useTypeImports: true },
  plugins: [{ types: {} }, { typedDocuments: {} }],
  pluginMap: { types, typedDocuments },
});
mkdirSync('src/dashboard/generated', { recursive: true });
writeFileSync(filename, source);
