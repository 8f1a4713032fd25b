// Which buses and units each profile of a series stands for.
import { type Network, positionsByKey } from '../network.js';
import { type ProfileName, SERIES_SCOPES } from './series.js';

/** How a profile is spread. What narrower profiles give within its scope is taken off first. */
export interface Shares {
  /** A position among the profiles. */
  profile: number;
  /** Positions of the buses, or of the units, that narrower profiles have set. */
  given: number[];
  /** Those that share the rest, each by its size. */
  members: number[];
  /** The sum of the members' sizes. */
  sizeMw: number;
}

/** A bus's demand or a unit's capacity in the network, which a value of 1 per unit stands for. */
export function sizeOf({ buses, generators }: Network, quantity: ProfileName['quantity'], position: number): number {
  return quantity === 'DEMAND' ? buses[position].pdMw : (generators[position].pmaxMw ?? generators[position].pgMw);
}

/** Finds the buses or the units within a profile's scope. It gives null where the network lacks what the profile names. */
export function scopeFinder(network: Network): (name: ProfileName) => number[] | null {
  const { buses, generators } = network;
  const [busAt, unitAt] = [positionsByKey(buses), positionsByKey(generators)];
  const unitsAt = buses.map((): number[] => []);
  generators.forEach(({ bus }, unit) => unitsAt[bus].push(unit));
  return ({ quantity, scope, key }) => {
    if (scope === 'UNIT') return unitAt.has(key!) ? [unitAt.get(key!)!] : null;
    const bus = busAt.get(key!);
    if (scope === 'BUS' && bus === undefined) return null;
    const within = scope === 'BUS' ? [bus!] : [...buses.keys()].filter((k) => key === null || buses[k].area === key);
    if (within.length === 0) return null;
    if (quantity === 'DEMAND') return within.filter((k) => scope === 'BUS' || buses[k].inService);
    const units = within.flatMap((k) => unitsAt[k]);
    return scope === 'BUS' && units.length === 1 ? units : units.filter((unit) => generators[unit].renewable);
  };
}

/** Narrower profiles come first. The network must have all that they name. */
export function sharesOf(network: Network, profiles: readonly ProfileName[]): Shares[] {
  const find = scopeFinder(network);
  const set = { DEMAND: new Set<number>(), OUTPUT: new Set<number>() };
  const width = (profile: number): number => SERIES_SCOPES.indexOf(profiles[profile].scope);
  return [...profiles.keys()]
    .sort((a, b) => width(a) - width(b))
    .map((profile) => {
      const { quantity } = profiles[profile];
      const within = find(profiles[profile])!;
      const given = within.filter((position) => set[quantity].has(position));
      const members = within.filter((position) => !set[quantity].has(position));
      for (const position of members) set[quantity].add(position);
      const sizeMw = members.reduce((sum, position) => sum + sizeOf(network, quantity, position), 0);
      return { profile, given, members, sizeMw };
    });
}
