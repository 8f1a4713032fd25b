import { Command } from 'commander';
import { type ContextFlags, dataDirOption, withContext, withStoredContext } from './context.js';

export function backupCommand(): Command {
  return new Command('backup')
    .description('write the whole database to a file, even while runs go on')
    .argument('<file>')
    .addOption(dataDirOption())
    .action(async (file: string, flags: ContextFlags) => {
      const { backUp } = await import('../store/backup/backup.js');
      const counts = await withStoredContext(flags, ({ database }) => backUp(database, file));
      console.log(`Wrote ${summarize(counts)} to ${file}.`);
    });
}

export function restoreCommand(): Command {
  return new Command('restore')
    .description('load a backup into an empty database, all or nothing')
    .argument('<file>')
    .addOption(dataDirOption())
    .action(async (file: string, flags: ContextFlags) => {
      const { restore } = await import('../store/backup/backup.js');
      console.log(`Restored ${summarize(await withContext(flags, ({ database }) => restore(database, file)))}.`);
    });
}

function summarize(counts: Map<string, number>): string {
  return ['networks', 'runs', 'solutions'].map((table) => `${table}: ${counts.get(table)}`).join(', ');
}
