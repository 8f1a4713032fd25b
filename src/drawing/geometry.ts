import type { Drawing, DrawnElement } from './drawing.js';
import type { Point } from './stress.js';

/** A drawing in a page's pixels. */
export interface ScreenGeometry {
  drawing: Drawing;
  buses: Point[];
  /** Null for a corridor that is not drawn. */
  segments: ([Point, Point] | null)[];
  /** Shrinks marks from 1 towards 0 as buses crowd together. */
  scale: number;
}

/** `spacing` is the typical distance between buses, in pixels. */
export function screenGeometryOf(drawing: Drawing, buses: Point[], spacing: number): ScreenGeometry {
  const scale = Math.max(0.2, Math.min(1, spacing / 70));
  const drawnBetween = new Map<number, number>();
  const segments = drawing.corridors.map(({ from, to, circuits, badge }) => {
    if (circuits === 0 && !badge) return null;
    // Corridors that join the same two buses take lanes on alternate sides.
    const [low, high] = from < to ? [from, to] : [to, from];
    const earlier = drawnBetween.get(low * buses.length + high) ?? 0;
    drawnBetween.set(low * buses.length + high, earlier + 1);
    return parallelSegment([buses[low], buses[high]], Math.ceil(earlier / 2) * (earlier % 2 ? 9 : -9) * scale);
  });
  return { drawing, buses, segments, scale };
}

/** The parallel segment at this many pixels to one side. */
export function parallelSegment([a, b]: [Point, Point], pixels: number): [Point, Point] {
  const share = pixels / (Math.hypot(b.x - a.x, b.y - a.y) || 1);
  const [dx, dy] = [(a.y - b.y) * share, (b.x - a.x) * share];
  return [
    { x: a.x + dx, y: a.y + dy },
    { x: b.x + dx, y: b.y + dy },
  ];
}

/** Places around a bus, those farthest from its corridors first. */
export function pointsAroundBus({ drawing, buses, segments }: ScreenGeometry, bus: number, pixels: number): Point[] {
  const { x, y } = buses[bus];
  const bearings = drawing.corridors.flatMap(({ from, to }, position) => {
    const other = buses[from + to - bus];
    return segments[position] && (from === bus || to === bus) ? [Math.atan2(other.y - y, other.x - x)] : [];
  });
  const crowding = (angle: number): number => Math.max(-1, ...bearings.map((bearing) => Math.cos(bearing - angle)));
  return Array.from({ length: 12 }, (_, hour) => (hour * Math.PI) / 6)
    .sort((a, b) => crowding(a) - crowding(b))
    .map((angle) => ({ x: x + pixels * Math.cos(angle), y: y + 0.85 * pixels * Math.sin(angle) }));
}

/** The point between `a` and `b` that is nearest to `point`. */
export function nearestPointOnSegment(a: Point, b: Point, point: Point): Point {
  const [dx, dy] = [b.x - a.x, b.y - a.y];
  const along = Math.max(0, Math.min(1, ((point.x - a.x) * dx + (point.y - a.y) * dy) / (dx * dx + dy * dy || 1)));
  return { x: a.x + along * dx, y: a.y + along * dy };
}

/** The element under the pointer. Buses win over corridors. */
export function drawnElementAt(scene: ScreenGeometry, { x, y }: Point): DrawnElement | null {
  const toBuses = scene.buses.map((bus) => Math.hypot(bus.x - x, bus.y - y));
  const bus = nearest(toBuses, 3 + 9 * scene.scale);
  if (bus >= 0) return { kind: 'buses', position: bus };
  const toCorridors = scene.segments.map((segment) => {
    if (!segment) return Infinity;
    const near = nearestPointOnSegment(...segment, { x, y });
    return Math.hypot(near.x - x, near.y - y);
  });
  const corridor = nearest(toCorridors, 8);
  return corridor >= 0 ? { kind: 'corridors', position: corridor } : null;
}

function nearest(distances: number[], reach: number): number {
  return distances.reduce((best, distance, at) => (distance < (distances[best] ?? reach) ? at : best), -1);
}
