import type { Network } from '../../grid/network.js';
import type { OutageCase } from '../cases/cases.js';
import { balanceLimit } from '../cases/limit-numbers.js';
import type { Sweep } from '../evaluation/sweep.js';
import type { Nearby } from './nearby.js';

/** Limits this many corridors apart are mended together. Troubles that are mended side by side lie further apart. */
const TOGETHER_HOPS = 3;

/** Broken limits that lie together, and that one case is the worst for. */
export interface Trouble {
  which: OutageCase;
  limits: number[];
  /** None if it is the whole network's. */
  buses: number[];
}

/** What a trial does not judge: by scenario the limits, and the cases. */
export interface LeftOut {
  limits: Set<number>[];
  cases: Set<OutageCase>;
}

/** Worst first. */
export function troublesOf(worstLimits: Sweep['worstLimits'], nearby: Nearby): Trouble[] {
  const troubles: Trouble[] = [];
  const areas = new Map<Trouble, Set<number>>();
  for (const { which, limit } of worstLimits) {
    const buses = nearby.busesOfLimit(which, limit);
    const near = troubles.find((one) => one.which === which && buses.some((bus) => areas.get(one)!.has(bus)));
    const trouble = near ?? { which, limits: [], buses: [] };
    trouble.limits.push(limit);
    trouble.buses.push(...buses);
    if (near) continue;
    troubles.push(trouble);
    areas.set(trouble, nearby.around(buses, TOGETHER_HOPS));
  }
  return troubles;
}

/** Up to `most` troubles that lie apart. One waits for each worse one near it, since mending that may mend it too. */
export function troublesApart(troubles: Trouble[], nearby: Nearby, most: number): Trouble[] {
  if (troubles[0].buses.length === 0) return [troubles[0]];
  const taken = new Set<number>();
  const apart: Trouble[] = [];
  for (const trouble of troubles) {
    if (apart.length === most) break;
    if (trouble.buses.length === 0 || trouble.buses.some((bus) => taken.has(bus))) continue;
    apart.push(trouble);
    for (const bus of nearby.around(trouble.buses, TOGETHER_HOPS)) taken.add(bus);
  }
  return apart;
}

/** A copy of `leftOut` that leaves these troubles out too, or with `judged`, no longer. */
export function withTroubles(network: Network, leftOut: LeftOut, troubles: Trouble[], judged = false): LeftOut {
  const changed = { limits: leftOut.limits.map((limits) => new Set(limits)), cases: new Set(leftOut.cases) };
  const action = judged ? 'delete' : 'add';
  for (const { which, limits } of troubles) {
    for (const limit of limits) {
      if (limit >= balanceLimit(network)) changed.cases[action](which);
      else changed.limits[which.scenario][action](limit);
    }
  }
  return changed;
}

/** The same for the same trouble under another plan. */
export function troubleKey(network: Network, { which, limits: [limit] }: Trouble): string {
  return limit >= balanceLimit(network) ? `case ${which.number}` : `${which.scenario} ${limit}`;
}
