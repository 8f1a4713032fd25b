import type { Imported } from '../../formats/read.js';
import { printable } from '../../formats/report.js';
import type { Context } from '../../service/context.js';
import { loadWarnings, loadWithScenarios } from '../../store/networks/networks.js';
import { saveOrReuseNetwork } from '../../store/networks/reuse.js';
import { withStoredContext } from '../context.js';
import { importPaths, nameOf, PATHS_HELP, printImportNotes, printWarnings, ruleOf } from '../input.js';
import { findNetwork } from '../network.js';
import type { ProblemFlags } from '../problem/settings-options.js';

/** The network that a command plans for. */
export interface NetworkSource extends Pick<Imported, 'network' | 'scenarios' | 'warnings' | 'columns'> {
  /** Sees that it is stored, says what there is to say of its import, and gives its id and its scenarios'. */
  store(context: Context): Promise<{ networkId: number; scenarioIds: number[] }>;
}

export async function networkSource(
  paths: string[],
  flags: ProblemFlags & { network?: string },
): Promise<NetworkSource> {
  const { network } = flags;
  if (network === undefined) {
    if (paths.length > 0) return fromFiles(paths, flags);
    throw new Error(`Give ${PATHS_HELP}, or else --network.`);
  }
  if (paths.length > 0 || flags.column || Object.values(ruleOf(flags)).some((value) => value !== undefined)) {
    throw new Error('--network takes no paths, --column or candidates. To change a network, use "import --revise".');
  }
  return withStoredContext(flags, (context) => fromStore(context, network));
}

async function fromFiles(paths: string[], flags: ProblemFlags): Promise<NetworkSource> {
  const imported = await importPaths(paths, flags);
  async function store({ database }: Context): ReturnType<NetworkSource['store']> {
    const { networkId, scenarioIds, reusedName } = await saveOrReuseNetwork(database, {
      name: nameOf(paths),
      ...imported,
    });
    printImportNotes(imported);
    if (reusedName !== null)
      console.error(`These files are already stored as network ${networkId}, "${printable(reusedName)}".`);
    return { networkId, scenarioIds };
  }
  return { ...imported, store };
}

async function fromStore(context: Context, which: string): Promise<NetworkSource> {
  const { id } = await findNetwork(context, which);
  const { network, scenarios, scenarioIds } = await loadWithScenarios(context.database, id);
  const warnings = await loadWarnings(context.database, id);
  // A name means the latest scenario that has it, since a refresh keeps the name.
  const latest = [...new Map(scenarios.map(({ name }, k) => [name, k])).values()];
  async function store(): ReturnType<NetworkSource['store']> {
    printWarnings(warnings);
    return { networkId: id, scenarioIds: latest.map((k) => scenarioIds[k]) };
  }
  return { network, scenarios: latest.map((k) => scenarios[k]), warnings, columns: [], store };
}
