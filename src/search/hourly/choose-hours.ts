// Which hours to plan on, before any has been seen to fail.
import type { Hours } from '../../grid/series/hours.js';

/** An hour, and how many it stands for. */
export interface WeightedHour {
  hour: number;
  hours: number;
}

/** Hours are told apart by this many of the areas' demands and the buses' renewable outputs: those that vary most. */
const MOST_FEATURES = 40;
const MOST_ITERATIONS = 50;

/** Each list is in MW by hour. */
interface Features {
  demand: Float32Array;
  /** Demand less renewable output, in all and in each area. */
  net: Float32Array;
  netByArea: Float32Array[];
  varying: Float32Array[];
}

/**
 * The most stressed hours, which stand for themselves, and typical ones for all the rest. The weights sum to the number
 * of hours, unless all are `excluded`: those are never chosen, but are stood for.
 */
export function chooseHours(
  hours: Hours,
  counts: { typicalHours: number; stressedHours: number },
  excluded: ReadonlySet<number> = new Set(),
): WeightedHour[] {
  const all = Array.from({ length: hours.count }, (_, hour) => hour);
  const eligible = all.filter((hour) => !excluded.has(hour));
  if (eligible.length === 0) return [];
  const features = featuresOf(hours);
  const stressed = mostStressed(features, eligible, Math.min(counts.stressedHours, eligible.length - 1));
  const rest = eligible.filter((hour) => !stressed.has(hour));
  const points = all.map((hour) => Float64Array.from(features.varying, (mw) => mw[hour]));
  const byNet = rest.toSorted((a, b) => features.net[a] - features.net[b] || a - b);
  const typical = clusters(points, byNet, counts.typicalHours);
  const chosen = typical.map(({ hour }) => points[hour]);
  for (const hour of excluded) typical[nearest(points[hour], chosen)].hours++;
  return [...typical, ...[...stressed].map((hour) => ({ hour, hours: 1 }))].sort((a, b) => a.hour - b.hour);
}

function featuresOf(hours: Hours): Features {
  const { buses, generators } = hours.network;
  const byKey = <Key>(lists: Map<Key, Float32Array>, key: Key): Float32Array =>
    lists.get(key) ?? lists.set(key, new Float32Array(hours.count)).get(key)!;
  const [demands, nets, outputs] = [new Map(), new Map(), new Map()] as Map<unknown, Float32Array>[];
  const [demand, net] = [new Float32Array(hours.count), new Float32Array(hours.count)];
  for (let hour = 0; hour < hours.count; hour++) {
    const { pdMw, availableMw } = hours.valuesOf(hour);
    buses.forEach(({ area }, bus) => {
      for (const list of [demand, net, byKey(demands, area), byKey(nets, area)]) list[hour] += pdMw[bus];
    });
    generators.forEach(({ bus }, unit) => {
      if (!hours.curtailable[unit] || availableMw[unit] === Infinity) return;
      byKey(outputs, bus)[hour] += availableMw[unit];
      for (const list of [net, byKey(nets, buses[bus].area)]) list[hour] -= availableMw[unit];
    });
  }
  const ranked = <List extends Float32Array>(lists: List[]): List[] =>
    lists
      .map((mw) => ({ mw, spread: variance(mw) }))
      .sort((a, b) => b.spread - a.spread)
      .map(({ mw }) => mw);
  const varying = ranked([net, ...demands.values(), ...outputs.values()]).slice(0, MOST_FEATURES);
  return { demand, net, netByArea: ranked([...nets.values()]).slice(0, MOST_FEATURES), varying };
}

function variance(values: Float32Array): number {
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  return values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / values.length;
}

/** The highest net demand, the highest demand, the lowest of each, and each area's highest and lowest net demand, in turn. */
function mostStressed({ demand, net, netByArea }: Features, eligible: number[], count: number): Set<number> {
  const extremes: [Float32Array, number][] = [
    [net, -1],
    [demand, -1],
    [net, 1],
    [demand, 1],
  ];
  for (const sign of [-1, 1]) for (const mw of netByArea) extremes.push([mw, sign]);
  const rankings = extremes.map(([mw, sign]) => eligible.toSorted((a, b) => sign * (mw[a] - mw[b]) || a - b));
  const chosen = new Set<number>();
  for (let turn = 0; chosen.size < count; turn++)
    chosen.add(rankings[turn % rankings.length][Math.floor(turn / rankings.length)]);
  return chosen;
}

/** Lloyd's k-means, from equal slices of `members` in their order. Each cluster gives the hour nearest to its mean. */
function clusters(points: Float64Array[], members: number[], most: number): WeightedHour[] {
  const count = Math.min(most, members.length);
  let groups = Array.from({ length: count }, (_, k) =>
    members.slice(Math.floor((k * members.length) / count), Math.floor(((k + 1) * members.length) / count)),
  );
  const meanOf = (group: number[]): Float64Array =>
    points[0].map((_, feature) => group.reduce((sum, hour) => sum + points[hour][feature], 0) / group.length);
  for (let iteration = 0, moved = true; moved && iteration < MOST_ITERATIONS; iteration++) {
    const means = groups.map(meanOf);
    const next = means.map((): number[] => []);
    for (const hour of members) next[nearest(points[hour], means)].push(hour);
    moved = next.some(
      (group, k) => group.length !== groups[k].length || group.some((hour, at) => hour !== groups[k][at]),
    );
    groups = next.filter((group) => group.length > 0);
  }
  return groups.map((group) => ({
    hour: group[
      nearest(
        meanOf(group),
        group.map((hour) => points[hour]),
      )
    ],
    hours: group.length,
  }));
}

/** Its position among `others`, the first of equals. */
function nearest(point: Float64Array, others: Float64Array[]): number {
  let [best, least] = [0, Infinity];
  others.forEach((other, position) => {
    let distance = 0;
    for (let k = 0; k < point.length; k++) distance += (point[k] - other[k]) ** 2;
    if (distance < least) [best, least] = [position, distance];
  });
  return best;
}
