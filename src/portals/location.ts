import { parseJson, property } from './json.js';

export interface Location {
  latitude: number;
  longitude: number;
}

const NUMBER = String.raw`[-+]?\d+(?:\.\d+)?(?:e[-+]?\d+)?`;
const BARE_PAIR = new RegExp(String.raw`^\(?\s*(${NUMBER})\s*[,; ]\s*(${NUMBER})\s*\)?$`, 'i');
const WKT_POSITION = new RegExp(String.raw`[(,]\s*(${NUMBER})\s+(${NUMBER})`, 'gi');

/**
 * The place that a cell describes: a point, or the middle of a shape's extent. Null if it describes none.
 * GeoJSON and WKT put longitude first. A bare pair of numbers puts latitude first, unless `longitudeFirst`.
 */
export function locationOf(cell: string, longitudeFirst: boolean): Location | null {
  // "48,85" is one number with a decimal comma.
  const pair = /^[-+]?\d+,\d+$/.test(cell) ? null : BARE_PAIR.exec(cell)?.slice(1).map(Number);
  if (pair) return middle([longitudeFirst ? pair : pair.reverse()]);
  if (/^(multi)?(point|linestring|polygon)\b/i.test(cell)) {
    return middle([...cell.matchAll(WKT_POSITION)].map((match) => match.slice(1).map(Number)));
  }
  try {
    return middle(positionsIn(JSON.parse(cell)));
  } catch {
    return null;
  }
}

/** Longitude and latitude of each position in a GeoJSON object, or of a portal's own point object. */
function positionsIn(json: unknown): number[][] {
  const shape = property(json, 'geometry') ?? json;
  const coordinates = property(shape, 'coordinates');
  if (coordinates) return flatten(coordinates as unknown[]);
  const named = (short: string, long: string): number =>
    parseFloat(String(property(json, short) ?? property(json, long)));
  return [[named('lon', 'longitude'), named('lat', 'latitude')]];
}

function flatten(nested: unknown[]): number[][] {
  return typeof nested[0] === 'number' ? [nested as number[]] : (nested as unknown[][]).flatMap(flatten);
}

function middle(positions: number[][]): Location | null {
  const [longitude, latitude] = [0, 1].map((axis) => {
    const values = positions.map((position) => position[axis]).sort((a, b) => a - b);
    return (values[0] + values[values.length - 1]) / 2;
  });
  return Number.isFinite(longitude + latitude) ? { latitude, longitude } : null;
}

/** The parts of a line in GeoJSON or WKT. None if the cell holds no line in degrees. */
export function pathsOf(cell: string): Location[][] {
  let parts: unknown = [];
  if (/^(multi)?linestring\b/i.test(cell)) {
    parts = cell
      .match(/\([^()]+\)/g)
      ?.map((part) => [...part.matchAll(WKT_POSITION)].map((match) => match.slice(1).map(Number)));
  } else {
    const json = parseJson(Buffer.from(cell));
    const shape = property(json, 'geometry') ?? json;
    const [type, coordinates] = [property(shape, 'type'), property(shape, 'coordinates')];
    if (type === 'LineString' || type === 'MultiLineString')
      parts = type === 'LineString' ? [coordinates] : coordinates;
  }
  const isPosition = (one: unknown): boolean => Array.isArray(one) && Math.abs(one[0]) <= 180 && Math.abs(one[1]) <= 90;
  const isPath = (part: unknown): boolean => Array.isArray(part) && part.length > 1 && part.every(isPosition);
  if (!Array.isArray(parts) || !parts.every(isPath)) return [];
  return (parts as number[][][]).map((part) =>
    part.map(([longitude, latitude]) => ({ latitude: +latitude, longitude: +longitude })),
  );
}

const EARTH_RADIUS_KM = 6371.0088;
const RADIANS = Math.PI / 180;
export const KM_PER_DEGREE = EARTH_RADIUS_KM * RADIANS;

/** Along a great circle, by the haversine formula. */
export function distanceKm(a: Location, b: Location): number {
  const haversine = (degrees: number): number => Math.sin((degrees * RADIANS) / 2) ** 2;
  const across = Math.cos(a.latitude * RADIANS) * Math.cos(b.latitude * RADIANS) * haversine(b.longitude - a.longitude);
  return 2 * EARTH_RADIUS_KM * Math.asin(Math.sqrt(Math.min(1, haversine(b.latitude - a.latitude) + across)));
}
