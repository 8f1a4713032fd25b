import { defineConfig } from 'prisma/config';

// These commands download the native schema engine but never run it. Naming any executable lets them work offline.
if (['generate', 'validate', 'format'].includes(process.argv[2])) {
  process.env.PRISMA_SCHEMA_ENGINE_BINARY ??= process.execPath;
}

export default defineConfig({ schema: 'prisma/schema.prisma', datasource: { url: process.env.DATABASE_URL } });
