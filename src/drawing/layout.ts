import { forceCollide, forceSimulation, forceX, forceY } from 'd3-force';
import { nearestPointOnSegment } from './geometry.js';
import { type Point, stressLayout } from './stress.js';

const MARGIN_PIXELS = 36;

export interface LayoutRequest {
  places: { latitude: number | null; longitude: number | null }[];
  /** Pairs of positions in `places`. */
  links: [number, number][];
}

export interface Layout {
  /** By bus. The y axis points down. */
  points: Point[];
  geographic: boolean;
}

/** Draws on the coordinates where most buses have them, and by the network's own shape otherwise. */
export function layOut({ places, links }: LayoutRequest): Layout {
  const neighbours = places.map((): number[] => []);
  for (const [from, to] of links) {
    neighbours[from].push(to);
    neighbours[to].push(from);
  }
  const known = places.map(({ latitude, longitude }) =>
    latitude === null || longitude === null ? null : mercator(latitude, longitude),
  );
  const located = known.filter((point) => point !== null);
  const { width, height } = extentOf(located);
  const geographic = located.length * 2 >= places.length && width + height > 0;
  if (!geographic) {
    // A large network has dense clusters, which could give each bus as much room only by losing their shape.
    const room = Math.min(0.32, 3 / Math.sqrt(places.length));
    return { points: untangle(separate(stressLayout(neighbours), room), links, room), geographic };
  }
  const radius = (width + height) / Math.sqrt(places.length) / 20;
  return { points: separate(besideNeighbours(known, neighbours), radius), geographic };
}

/** Centres a layout on a page. A map keeps its proportions; a schematic may stretch to fill the room. */
export function fitLayout({ points, geographic }: Layout, width: number, height: number): Point[] {
  const extent = extentOf(points);
  const margin = Math.min(MARGIN_PIXELS, width / 16);
  const across = (width - 2 * margin) / (extent.width || 1);
  const down = (height - 2 * margin) / (extent.height || 1);
  const most = Math.min(across, down) * (geographic ? 1 : 1.7);
  return points.map(({ x, y }) => ({
    x: width / 2 + (x - extent.left - extent.width / 2) * Math.min(across, most),
    y: height / 2 + (y - extent.top - extent.height / 2) * Math.min(down, most),
  }));
}

export function extentOf(points: Point[]): { left: number; top: number; width: number; height: number } {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { x, y } of points) {
    [left, top, right, bottom] = [Math.min(left, x), Math.min(top, y), Math.max(right, x), Math.max(bottom, y)];
  }
  return { left, top, width: right - left, height: bottom - top };
}

function mercator(latitude: number, longitude: number): Point {
  const radians = Math.PI / 180;
  return { x: longitude, y: -Math.asinh(Math.tan(Math.max(-85, Math.min(85, latitude)) * radians)) / radians };
}

/** Puts each bus without coordinates amid its placed neighbours, working outwards from those that have some. */
function besideNeighbours(known: (Point | null)[], neighbours: number[][]): Point[] {
  const points = [...known];
  const queue = [...known.keys()].filter((bus) => known[bus]);
  for (const bus of queue) {
    for (const other of neighbours[bus]) {
      if (points[other]) continue;
      const { left, top, width, height } = extentOf(neighbours[other].flatMap((next) => points[next] ?? []));
      points[other] = { x: left + width / 2, y: top + height / 2 };
      queue.push(other);
    }
  }
  return points.map((point) => point ?? points[queue[0]]!);
}

/** Moves buses off the corridors that pass them, where they would seem to be connected. */
function untangle(points: Point[], links: [number, number][], clearance: number): Point[] {
  const passes = Math.min(80, Math.floor(2e7 / (points.length * links.length)));
  for (let pass = 0; pass < passes; pass++) {
    for (const [from, to] of links) {
      const [a, b] = [points[from], points[to]];
      for (const bus of points) {
        const near = nearestPointOnSegment(a, b, bus);
        const [dx, dy] = [bus.x - near.x, bus.y - near.y];
        const distance = Math.sqrt(dx * dx + dy * dy);
        if (distance >= clearance || distance < 1e-9) continue;
        const push = (0.25 * (clearance - distance)) / distance;
        for (const point of [bus, a, b]) {
          point.x += dx * (point === bus ? push : -push / 2);
          point.y += dy * (point === bus ? push : -push / 2);
        }
      }
    }
  }
  return points;
}

/** Parts buses that would hide each other, such as those of one substation. */
function separate(points: Point[], radius: number): Point[] {
  const nodes = points.map(({ x, y }) => ({ x, y }));
  forceSimulation(nodes)
    .force(
      'x',
      forceX((_, bus) => points[bus].x),
    )
    .force(
      'y',
      forceY((_, bus) => points[bus].y),
    )
    .force('collide', forceCollide(radius))
    .stop()
    .tick(25);
  return nodes.map(({ x, y }) => ({ x, y }));
}
