import type { Bus } from '../../grid/network.js';
import { distanceKm, KM_PER_DEGREE, type Location } from '../location.js';
import type { Join } from '../request.js';
import { normalisedName, voltageInName } from './station-names.js';

export type KnownBus = Pick<Bus, 'key' | 'name' | 'baseKv' | 'latitude' | 'longitude'>;

export interface Station {
  name: string | null;
  baseKv: number | null;
  place: Location | null;
}

/** It is settled if the station is to go to all of `buses`. Otherwise they are those that it could be. */
export interface FoundBuses {
  buses: KnownBus[];
  settled: boolean;
  distanceKm: number | null;
}

export const MAX_DISTANCE_KM = 2;
/** Buses within this of each other are of one station. */
const SITE_KM = 1;
/** A bus that is less than this many times as far as the nearest, and so much more, is as likely. */
const RIVAL = { factor: 1.5, moreKm: 0.05 };
/** Nominal voltages this close are one level, as 380 and 400 kV are. */
const SAME_LEVEL = 0.06;

export function placeOf({ latitude, longitude }: Pick<KnownBus, 'latitude' | 'longitude'>): Location | null {
  return latitude === null || longitude === null ? null : { latitude, longitude };
}

export function busFinder(buses: readonly KnownBus[], join: Join): (station: Station) => FoundBuses {
  const byKey = new Map(buses.map((bus) => [bus.key, bus]));
  const lookup = new Map(join.lookup?.map(({ station, bus }) => [station.trim().toLowerCase(), byKey.get(bus)!]));
  const byName = new Map<string, KnownBus[]>();
  for (const bus of buses) {
    const name = normalisedName(bus.name ?? bus.key);
    byName.set(name, [...(byName.get(name) ?? []), bus]);
  }

  return ({ name, baseKv, place }) => {
    const listed = name !== null && (lookup.get(name.toLowerCase()) ?? (join.by === 'KEY' && byKey.get(name)));
    if (listed) return { buses: [listed], settled: true, distanceKm: null };
    const isOfLevel = (bus: KnownBus, kv: number | null): boolean =>
      kv === null || bus.baseKv === null || Math.abs(bus.baseKv / kv - 1) <= SAME_LEVEL;
    let [found, nearestKm]: [KnownBus[], number | null] = [[], null];
    if (join.by === 'NAME' && name !== null) {
      found = (byName.get(normalisedName(name)) ?? []).filter((bus) => isOfLevel(bus, baseKv ?? voltageInName(name)));
    } else if (join.by === 'NEAREST' && place) {
      const candidates = buses.filter((bus) => isOfLevel(bus, baseKv));
      [found, nearestKm] = nearest(candidates, place, join.maxDistanceKm ?? MAX_DISTANCE_KM);
    }
    return { ...settle(found, join.ambiguous), distanceKm: nearestKm };
  };
}

function nearest(buses: KnownBus[], place: Location, mostKm: number): [KnownBus[], number | null] {
  const near = buses.flatMap((bus) => {
    const at = placeOf(bus);
    const km =
      at && Math.abs(at.latitude - place.latitude) * KM_PER_DEGREE <= mostKm ? distanceKm(at, place) : Infinity;
    return km <= mostKm ? { bus, km } : [];
  });
  if (near.length === 0) return [[], null];
  const least = Math.min(...near.map(({ km }) => km));
  return [near.filter(({ km }) => km <= RIVAL.factor * least + RIVAL.moreKm).map(({ bus }) => bus), least];
}

/** A rule chooses among the levels of one station, and never between two stations. */
function settle(buses: KnownBus[], rule: Join['ambiguous']): Pick<FoundBuses, 'buses' | 'settled'> {
  if (buses.length < 2) return { buses, settled: buses.length === 1 };
  const places = buses.flatMap((bus) => placeOf(bus) ?? []);
  if (places.some((place) => distanceKm(place, places[0]) > SITE_KM)) return { buses, settled: false };
  if (rule === 'ALL') return { buses, settled: true };
  if ((rule !== 'LOWEST_KV' && rule !== 'HIGHEST_KV') || buses.some(({ baseKv }) => !baseKv))
    return { buses, settled: false };
  const wanted = (rule === 'LOWEST_KV' ? Math.min : Math.max)(...buses.map(({ baseKv }) => baseKv!));
  const atLevel = buses.filter(({ baseKv }) => baseKv === wanted);
  return { buses: atLevel, settled: atLevel.length === 1 };
}
