import { InputError } from '../../grid/fault.js';
import { yearOf } from './built.js';
import type { SolvedPlan } from './expansion.js';
import { busResults, corridorResults } from './results.js';

/** A point for each bus that has coordinates, and a line for each built corridor between two such buses (RFC 7946). */
export function writeGeoJson(solution: SolvedPlan): Uint8Array {
  const { name, scenario, feasible, network } = solution;
  const points = network.buses.map(({ longitude, latitude }) => (latitude === null ? null : [longitude, latitude]));
  if (!points.some(Boolean)) {
    const message = 'GeoJSON needs coordinates, and no bus has any. Import a coordinates table with the network.';
    throw new InputError([{ message, field: ['format'] }]);
  }
  const feature = (type: string, coordinates: unknown, properties: object): object => ({
    type: 'Feature',
    geometry: { type, coordinates },
    properties,
  });
  const buses = busResults(solution).flatMap((result, bus) =>
    points[bus] ? [feature('Point', points[bus], { kind: 'bus', ...result })] : [],
  );
  const corridors = corridorResults(solution).flatMap((result, corridor) => {
    const ends = [points[network.corridors[corridor].fromBus], points[network.corridors[corridor].toBus]];
    if (ends.includes(null) || result.circuits === 0) return [];
    return [feature('LineString', ends, { kind: 'corridor', ...result })];
  });
  return Buffer.from(
    JSON.stringify({
      type: 'FeatureCollection',
      name,
      scenario,
      case: solution.case,
      feasible,
      year: yearOf(solution),
      features: [...buses, ...corridors],
    }),
  );
}
