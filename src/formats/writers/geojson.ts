import { InputError } from '../../grid/fault.js';
import { addedAt, type SolvedPlan } from './expansion.js';
import { busResult, corridorResult } from './results.js';

/** A point for each bus that has coordinates, and a line for each built corridor between two such buses (RFC 7946). */
export function writeGeoJson(solution: SolvedPlan): Uint8Array {
  const { name, scenario, feasible, network, plan } = solution;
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
  const buses = points.flatMap((point, bus) =>
    point ? [feature('Point', point, { kind: 'bus', ...busResult(solution, bus) })] : [],
  );
  const corridors = network.corridors.flatMap(({ fromBus, toBus, circuits }, corridor) => {
    const ends = [points[fromBus], points[toBus]];
    if (ends.includes(null) || circuits + addedAt(network, plan, 'CIRCUIT', corridor) === 0) return [];
    return [feature('LineString', ends, { kind: 'corridor', ...corridorResult(solution, corridor) })];
  });
  return Buffer.from(
    JSON.stringify({
      type: 'FeatureCollection',
      name,
      scenario,
      case: solution.case,
      feasible,
      features: [...buses, ...corridors],
    }),
  );
}
