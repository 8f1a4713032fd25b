import { counted, formatNumber } from '../formats/words.js';
import { type ElementDifference, networkDifference, type NetworkVersion } from '../grid/network-difference.js';
import { applyScenario } from '../grid/scenario.js';
import { loadWithScenarios } from '../store/networks/networks.js';
import { loadScenarios } from '../store/networks/scenarios.js';
import type { TaskContext } from './task-context.js';

const MOST_LISTED = 1000;

export interface RefreshChanges {
  summary: string;
  demandBeforeMw: number;
  demandMw: number;
  count: number;
  /** The first of `count`. */
  elements: ElementDifference[];
}

/** What differs between two networks or, given their `networkId`, between two scenarios as each leaves the network. */
export async function refreshChanges(
  context: TaskContext,
  { ids, networkId }: { ids: [number, number]; networkId: number | null },
): Promise<RefreshChanges> {
  const versionOf = async (id: number): Promise<NetworkVersion> => {
    if (networkId === null) return loadWithScenarios(context.database, id);
    const [scenario] = await loadScenarios(context.database, [id]);
    return { network: applyScenario(await context.network(networkId), scenario), scenarios: [] };
  };
  const versions = [await versionOf(ids[0]), await versionOf(ids[1])];
  const elements = networkDifference(versions[0], versions[1]);
  const [demandBeforeMw, demandMw] = versions.map(({ network }) =>
    network.buses.reduce((sum, bus) => sum + bus.pdMw, 0),
  );
  const counts = new Map<string, [ElementDifference, number]>();
  for (const one of elements)
    counts.set(one.kind + one.change, [one, (counts.get(one.kind + one.change)?.[1] ?? 0) + 1]);
  const parts = [...counts.values()].map(([{ kind, change }, count]) => {
    const noun = kind.toLowerCase().replace('_', ' ');
    return `${counted(count, noun, noun.replace(/s$/, 'se').replace(/y$/, 'ie') + 's')} ${change.toLowerCase()}`;
  });
  const [before, after] = [demandBeforeMw, demandMw].map((mw) => formatNumber(mw, 1));
  const demand = before === after ? '' : ` Demand went from ${before} to ${after} MW.`;
  const summary = `${parts.join(', ') || 'The data changed, but no element did'}.${demand}`;
  return { summary, demandBeforeMw, demandMw, count: elements.length, elements: elements.slice(0, MOST_LISTED) };
}
