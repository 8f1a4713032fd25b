import { LRUCache } from 'lru-cache';
import type { Network } from '../grid/network.js';
import type { Context } from '../service/context.js';
import { loadNetwork } from '../store/networks/networks.js';

/** Long enough for the what-ifs of one query, or of one person's clicks. */
const KEPT = { max: 4, ttl: 30_000, ttlAutopurge: true };

const kept = new WeakMap<Context, LRUCache<number, Promise<Network>>>();

/** A stored network, which callers share and must not change. It is loaded once for any number of them. */
export function recentNetwork(context: Context, id: number): Promise<Network> {
  const recent = kept.get(context) ?? kept.set(context, new LRUCache(KEPT)).get(context)!;
  const network = recent.get(id) ?? loadNetwork(context.database, id);
  if (!recent.has(id)) recent.set(id, network);
  network.catch(() => recent.delete(id));
  return network;
}
