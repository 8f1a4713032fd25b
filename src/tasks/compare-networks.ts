import { type ElementDifference, networkDifference } from '../grid/network-difference.js';
import { loadWithScenarios } from '../store/networks/networks.js';
import type { TaskContext } from './task-context.js';

export async function compareNetworks(
  { database }: TaskContext,
  { fromId, toId }: { fromId: number; toId: number },
): Promise<ElementDifference[]> {
  return networkDifference(await loadWithScenarios(database, fromId), await loadWithScenarios(database, toId));
}
