import { Command, Option } from 'commander';
import type { Role } from '../store/generated/index.js';
import { createKey, listKeys, revokeKey } from '../store/keys.js';
import { alignColumns } from './columns.js';
import { type ContextFlags, dataDirOption, withContext, withStoredContext } from './context.js';

export function keyCommand(): Command {
  const key = new Command('key').description('create, list and revoke API keys');
  key
    .command('create <name>')
    .description('make a key and print it; from then on, every request needs a key')
    .addOption(new Option('--role <role>', 'what it allows').choices(['read', 'write', 'admin']).default('read'))
    .addOption(dataDirOption())
    .action(create);
  key
    .command('list')
    .description('list the keys')
    .option('--json', 'print JSON')
    .addOption(dataDirOption())
    .action(list);
  key.command('revoke <name>').description('revoke a key for good').addOption(dataDirOption()).action(revoke);
  return key;
}

async function create(name: string, flags: ContextFlags & { role: string }): Promise<void> {
  await withContext(flags, async ({ database }) => {
    console.log(await createKey(database, name, flags.role.toUpperCase() as Role));
    console.error(`Created the ${flags.role} key "${name}". Keep it now: it cannot be shown again.`);
  });
}

async function list(flags: ContextFlags & { json?: boolean }): Promise<void> {
  const { NoDatabase } = await import('../store/postgres/database.js');
  // Scripts ask this before they create the first key.
  const keys = await withStoredContext(flags, ({ database }) => listKeys(database)).catch((error: unknown) => {
    if (!(error instanceof NoDatabase)) throw error;
    console.error(error.message);
    return [];
  });
  if (flags.json) return console.log(JSON.stringify(keys, null, 2));
  const rows = keys.map(({ name, role, createdAt, revokedAt }) => [
    name,
    role.toLowerCase(),
    createdAt.toISOString(),
    revokedAt?.toISOString() ?? '',
  ]);
  console.log(alignColumns([['Name', 'Role', 'Created', 'Revoked'], ...rows]));
}

async function revoke(name: string, flags: ContextFlags): Promise<void> {
  await withStoredContext(flags, ({ database }) => revokeKey(database, name));
  console.error(`Revoked the key "${name}".`);
}
