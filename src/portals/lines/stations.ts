// The stations that lines end at. Neither way depends on the order of the lines, so a refresh keeps their names.
import { normalisedName } from '../join/station-names.js';
import { distanceKm, KM_PER_DEGREE, type Location } from '../location.js';

export interface LineStation {
  name: string;
  place: Location | null;
}

type Pair<T> = [T, T];

/** Of a line in several parts, which may come in any order, the two ends of parts that are furthest apart. */
export function endsOf(paths: Location[][]): Pair<Location> | null {
  const ends = paths.flatMap((path) => [path[0], path.at(-1)!]);
  if (ends.length <= 2) return ends.length === 2 ? [ends[0], ends[1]] : null;
  const furthestFrom = (from: Location): Location =>
    ends.reduce((far, end) => (distanceKm(from, end) > distanceKm(from, far) ? end : far));
  const first = furthestFrom(ends[0]);
  return [furthestFrom(first), first];
}

/** From south to north, an end founds a station unless one is within the tolerance. So stations cannot chain. */
export function stationsAtEnds(lines: Pair<Location>[], toleranceKm: number): Pair<LineStation>[] {
  const stations: (LineStation & { place: Location })[] = [];
  const stationOf = new Map<Location, LineStation>();
  const names = new Set<string>();
  for (const end of lines.flat().sort((a, b) => a.latitude - b.latitude || a.longitude - b.longitude)) {
    let [nearest, leastKm]: [LineStation | undefined, number] = [undefined, toleranceKm];
    for (
      let k = stations.length - 1;
      k >= 0 && (end.latitude - stations[k].place.latitude) * KM_PER_DEGREE <= toleranceKm;
      k--
    ) {
      const km = distanceKm(end, stations[k].place);
      if (km <= leastKm) [nearest, leastKm] = [stations[k], km];
    }
    if (!nearest) {
      const name = [3, 5, 9].map((decimals) => nameAt(end, decimals)).find((one) => !names.has(one))!;
      stations.push((nearest = { name, place: end }));
      names.add(name);
    }
    stationOf.set(end, nearest);
  }
  return lines.map(([a, b]) => [stationOf.get(a)!, stationOf.get(b)!]);
}

function nameAt({ latitude, longitude }: Location, decimals: number): string {
  const degrees = (value: number, signs: string): string =>
    Math.abs(value).toFixed(decimals) + signs[Number(value < 0)];
  return `${degrees(latitude, 'NS')} ${degrees(longitude, 'EW')}`;
}

/** A shape does not say which of its ends has which name, so a station lies where the ends of its lines meet. */
export function stationsByName(lines: { names: Pair<string>; ends: Pair<Location> | null }[]): Pair<LineStation>[] {
  const stations = new Map<string, LineStation>();
  const pairs = lines.map(({ names }) =>
    names.map((name) => {
      const key = normalisedName(name);
      const station = stations.get(key) ?? stations.set(key, { name, place: null }).get(key)!;
      if ((name.length - station.name.length || (name < station.name ? -1 : 1)) < 0) station.name = name;
      return station;
    }),
  ) as Pair<LineStation>[];

  const drawn = new Map<LineStation, { ends: Pair<Location>; other: LineStation; side: number }[]>();
  pairs.forEach((pair, k) => {
    const { ends } = lines[k];
    if (ends)
      pair.forEach((station, side) =>
        drawn.set(station, [...(drawn.get(station) ?? []), { ends, other: pair[1 - side], side }]),
      );
  });
  const gapKm = (place: Location, ends: Pair<Location>): number =>
    Math.min(...ends.map((end) => distanceKm(place, end)));
  for (const [station, own] of drawn) {
    if (new Set(own.map(({ other }) => other)).size < 2) continue;
    const spread = (place: Location): number => own.reduce((sum, { ends }) => sum + gapKm(place, ends), 0);
    const places = own.flatMap(({ ends }) => ends).map((place) => ({ place, km: spread(place) }));
    station.place = places.sort((a, b) => a.km - b.km || a.place.latitude - b.place.latitude)[0].place;
  }
  for (const [station, [{ ends, other, side }]] of drawn) {
    const far = other.place && ends[Number(distanceKm(other.place, ends[1]) > distanceKm(other.place, ends[0]))];
    station.place ??= far ?? ends[side];
  }
  return pairs;
}
