import { Command, Option } from 'commander';
import { PORTAL_TABLES } from '../portals/request.js';
import { dataDirOption } from './context.js';
import type { PreviewFlags } from './portal/preview.js';

export function portalCommand(): Command {
  const portal = new Command('portal').description("look at a data portal's datasets");
  portal
    .command('preview')
    .description("show a dataset's columns and rows, a mapping for it and what that matches; imports nothing")
    .argument('<portal>', 'its name in GRIDWRIGHT_PORTALS_FILE')
    .argument('<dataset>', "the dataset's id or path")
    .addOption(
      new Option('--table <table>', 'the table that it fills (default: by its headings)').choices(
        PORTAL_TABLES.map((name) => name.toLowerCase()),
      ),
    )
    .option('--network <network>', 'the id or name of a stored network, whose buses a join goes to')
    .option('--mapping <name>', 'a saved mapping, or a .json file with one (default: a proposal)')
    .option('--save <name>', 'save the mapping under this name')
    .option('--json', 'print all of it as JSON')
    .addOption(dataDirOption())
    .action(async (name: string, dataset: string, flags: PreviewFlags) => {
      await (await import('./portal/preview.js')).preview(name, dataset, flags);
    });
  return portal;
}
