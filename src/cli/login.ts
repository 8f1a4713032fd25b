import { Command } from 'commander';
import { type ContextFlags, dataDirOption, withStoredContext } from './context.js';

export function loginCommand(): Command {
  const login = new Command('login').description(
    'create and delete read-only logins to PostgreSQL, for dashboard tools',
  );
  login
    .command('create <name>')
    .description('make a login that may read the reporting views and nothing else, and print its URL')
    .addOption(dataDirOption())
    .action(async (name: string, flags: ContextFlags) => {
      const { createLogin } = await import('../store/logins.js');
      console.log(await withStoredContext(flags, ({ database }) => createLogin(database, name)));
      console.error(`Created the login "${name}". Keep its password now: it cannot be shown again.`);
    });
  login
    .command('delete <name>')
    .description('delete such a login')
    .addOption(dataDirOption())
    .action(async (name: string, flags: ContextFlags) => {
      const { deleteLogin } = await import('../store/logins.js');
      await withStoredContext(flags, ({ database }) => deleteLogin(database, name));
      console.error(`Deleted the login "${name}".`);
    });
  return login;
}
