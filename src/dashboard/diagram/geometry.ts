import type { Drawing, Target } from './drawing.js';
import type { Point } from './stress.js';

/** A drawing in the canvas's pixels. */
export interface Scene {
  drawing: Drawing;
  buses: Point[];
  /** Null for a corridor that is not drawn. */
  segments: ([Point, Point] | null)[];
  /** Shrinks marks from 1 towards 0 as buses crowd together. */
  scale: number;
}

/** `spacing` is the typical distance between buses, in pixels. */
export function sceneOf(drawing: Drawing, buses: Point[], spacing: number): Scene {
  const scale = Math.max(0.2, Math.min(1, spacing / 70));
  const drawnBetween = new Map<number, number>();
  const segments = drawing.corridors.map(({ from, to, circuits, badge }) => {
    if (circuits === 0 && !badge) return null;
    // Corridors that join the same two buses take lanes on alternate sides.
    const [low, high] = from < to ? [from, to] : [to, from];
    const earlier = drawnBetween.get(low * buses.length + high) ?? 0;
    drawnBetween.set(low * buses.length + high, earlier + 1);
    return shifted([buses[low], buses[high]], Math.ceil(earlier / 2) * (earlier % 2 ? 9 : -9) * scale);
  });
  return { drawing, buses, segments, scale };
}

/** The parallel segment at this many pixels to one side. */
export function shifted([a, b]: [Point, Point], pixels: number): [Point, Point] {
  const share = pixels / (Math.hypot(b.x - a.x, b.y - a.y) || 1);
  const [dx, dy] = [(a.y - b.y) * share, (b.x - a.x) * share];
  return [
    { x: a.x + dx, y: a.y + dy },
    { x: b.x + dx, y: b.y + dy },
  ];
}

/** The element under the pointer. Buses win over corridors. */
export function targetAt(scene: Scene, { x, y }: Point): Target | null {
  const toBuses = scene.buses.map((bus) => Math.hypot(bus.x - x, bus.y - y));
  const bus = nearest(toBuses, 3 + 9 * scene.scale);
  if (bus >= 0) return { kind: 'buses', position: bus };
  const toCorridors = scene.segments.map((segment) => {
    if (!segment) return Infinity;
    const [a, b] = segment;
    const [dx, dy] = [b.x - a.x, b.y - a.y];
    const along = Math.max(0, Math.min(1, ((x - a.x) * dx + (y - a.y) * dy) / (dx * dx + dy * dy || 1)));
    return Math.hypot(a.x + along * dx - x, a.y + along * dy - y);
  });
  const corridor = nearest(toCorridors, 8);
  return corridor >= 0 ? { kind: 'corridors', position: corridor } : null;
}

function nearest(distances: number[], reach: number): number {
  return distances.reduce((best, distance, at) => (distance < (distances[best] ?? reach) ? at : best), -1);
}
