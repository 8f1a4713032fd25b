import { Command } from 'commander';
import { printable } from '../formats/report.js';
import type { Context } from '../service/context.js';
import type { Network } from '../store/generated/index.js';
import { alignColumns } from './columns.js';
import { type ContextFlags, dataDirOption, withStoredContext } from './context.js';

const WHICH = "a stored network's id or name";

export function networkCommand(): Command {
  const network = new Command('network').description('list, rename, archive and delete stored networks');
  const command = (name: string, description: string): Command =>
    network.command(name).description(description).addOption(dataDirOption());
  const ofOne = (name: string, description: string): Command => command(name, description).argument('<network>', WHICH);

  command('list', 'list the networks, archived ones too').option('--json', 'print JSON').action(list);
  ofOne('rename', 'give a network another name')
    .argument('<name>')
    .action((which, name, flags) => update(which, { name }, flags, `is now called "${printable(name)}"`));
  ofOne('archive', 'hide a network and start no more runs on it, but keep its history').action((which, flags) =>
    update(which, { archived: true }, flags, 'is archived'),
  );
  ofOne('unarchive', 'undo that').action((which, flags) =>
    update(which, { archived: false }, flags, 'is not archived'),
  );
  ofOne('delete', 'delete a network for good; never one with an approved plan')
    .option('--with-runs', 'delete its runs and studies too')
    .action(remove);
  return network;
}

/** The network with this id, or else the only one with this name. */
export async function findNetwork({ database: { prisma } }: Context, which: string): Promise<Network> {
  const byId = /^\d{1,9}$/.test(which) && (await prisma.network.findUnique({ where: { id: Number(which) } }));
  if (byId) return byId;
  const named = await prisma.network.findMany({ where: { name: which }, orderBy: { id: 'asc' } });
  if (named.length === 1) return named[0];
  if (named.length === 0) throw new Error(`There is no network ${which}.`);
  throw new Error(`Networks ${named.map(({ id }) => id).join(', ')} are all called "${which}". Give the id of one.`);
}

async function list(flags: ContextFlags & { json?: boolean }): Promise<void> {
  const found = await withStoredContext(flags, ({ database }) =>
    database.prisma.network.findMany({ include: { _count: { select: { runs: true } } }, orderBy: { id: 'asc' } }),
  );
  const networks = found.map(({ id, name, parentId, _count: { runs }, createdAt, archivedAt }) => {
    return { id: String(id), name, parentId: parentId && String(parentId), runs, createdAt, archivedAt };
  });
  if (flags.json) return console.log(JSON.stringify(networks, null, 2));
  const rows = networks.map(({ id, name, parentId, runs, createdAt, archivedAt }) => [
    ...[id, printable(name), parentId || '', String(runs)],
    ...[createdAt.toISOString(), archivedAt?.toISOString() ?? ''],
  ]);
  console.log(alignColumns([['Id', 'Name', 'Parent', 'Runs', 'Created', 'Archived'], ...rows]));
}

async function update(which: string, changes: object, flags: ContextFlags, outcome: string): Promise<void> {
  const { updateNetwork } = await import('../runs/networks.js');
  await withStoredContext(flags, async (context) => {
    const { id } = await updateNetwork(context, (await findNetwork(context, which)).id, changes);
    console.error(`Network ${id} ${outcome}.`);
  });
}

async function remove(which: string, flags: ContextFlags & { withRuns?: boolean }): Promise<void> {
  const { deleteNetwork } = await import('../runs/networks.js');
  await withStoredContext(flags, async (context) => {
    const { id } = await findNetwork(context, which);
    await deleteNetwork(context, id, flags.withRuns ?? false);
    console.error(`Deleted network ${id}.`);
  });
}
