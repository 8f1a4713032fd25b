// Drafts the SQL that takes a database from one Prisma schema to another, without Prisma's native engine.
// `npm run -s migration` prints what prisma/schema.prisma changes since the last commit.
import { bindMigrationAwareSqlAdapterFactory } from '@prisma/driver-adapter-utils';
import * as bindings from '@prisma/schema-engine-wasm/schema_engine_bg';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

const SCHEMA = 'prisma/schema.prisma';

/** The SQL from the schema `before` (null is an empty database) to the present one. */
export async function draftMigration(before: string | null): Promise<string> {
  const binary = readFileSync('node_modules/@prisma/schema-engine-wasm/schema_engine_bg.wasm');
  const { instance } = await WebAssembly.instantiate(binary, { './schema_engine_bg.js': bindings });
  bindings.__wbg_set_wasm(instance.exports);
  (instance.exports.__wbindgen_start as () => void)();

  // The engine asks the server for its version even between two schemas, so give it a stand-in that answers only that.
  const answer = { columnNames: ['exists', 'version', 'number'], columnTypes: [5, 7, 0], rows: [[true, '15', 150000]] };
  const standIn = {
    provider: 'postgres',
    adapterName: 'stand-in',
    queryRaw: async () => answer,
    executeRaw: async () => 0,
    executeScript: async () => {},
    dispose: async () => {},
  };
  const adapter = bindMigrationAwareSqlAdapterFactory({ ...standIn, connect: async () => standIn } as never);
  const schema = readFileSync(SCHEMA, 'utf8');
  const engine = await bindings.SchemaEngine.new({ datamodels: [[SCHEMA, schema]] }, () => {}, adapter);
  const target = (content: string) => ({ tag: 'schemaDatamodel' as const, files: [{ path: SCHEMA, content }] });
  const { stdout } = await engine.diff({
    from: before === null ? { tag: 'empty' } : target(before),
    to: target(schema),
    script: true,
    exitCode: null,
    filters: { externalTables: [], externalEnums: [] },
  });
  return stdout ?? '';
}

if (process.argv[1] === import.meta.filename) {
  process.stdout.write(await draftMigration(execFileSync('git', ['show', `HEAD:${SCHEMA}`], { encoding: 'utf8' })));
}
