export interface Point {
  x: number;
  y: number;
}

/** The most pairs of buses weighed in one pass. Beyond it, distances are kept to a sample of the buses only. */
const MAX_PAIRS = 1_000_000;
const PASSES = 30;

/**
 * Places buses so that their distances on the page follow the number of corridors between them, one unit a corridor.
 * It is stochastic gradient descent on the stress (Zheng, Pawar and Goodman, 2018), and repeats exactly.
 */
export function stressLayout(neighbours: number[][]): Point[] {
  const count = neighbours.length;
  const random = seededRandom();
  const pivots = shuffle([...neighbours.keys()], random).slice(0, Math.ceil(MAX_PAIRS / count));
  const hops = new Map(pivots.map((pivot) => [pivot, hopsFrom(pivot, neighbours)]));
  const widest = Math.max(1, ...[...hops.values()].map((row) => row.reduce((a, b) => Math.max(a, b))));

  const descend = (): { points: Point[]; stress: number } => {
    const points = neighbours.map(() => ({ x: random(), y: random() }));
    let stress = 0;
    const relax = (a: Point, b: Point, wanted: number, rate: number): void => {
      const [dx, dy] = [a.x - b.x, a.y - b.y];
      const distance = Math.sqrt(dx * dx + dy * dy) || 1e-9;
      const move = (Math.min(1, rate / wanted ** 2) * (distance - wanted)) / (2 * distance);
      a.x -= move * dx;
      a.y -= move * dy;
      b.x += move * dx;
      b.y += move * dy;
      stress += (distance / wanted - 1) ** 2;
    };
    for (let pass = 0; pass < PASSES; pass++) {
      const rate = widest ** 2 * (0.05 / widest ** 2) ** (pass / (PASSES - 1));
      stress = 0;
      for (const pivot of shuffle(pivots, random)) {
        const row = hops.get(pivot)!;
        for (let bus = 0; bus < count; bus++) if (bus !== pivot) relax(points[pivot], points[bus], row[bus], rate);
      }
      neighbours.forEach((others, bus) => others.forEach((other) => relax(points[bus], points[other], 1, rate)));
    }
    return { points, stress };
  };
  // A small network can afford several starts, of which some end folded.
  const attempts = Array.from({ length: count < 150 ? 12 : 1 }, descend);
  return landscape(attempts.reduce((best, next) => (next.stress < best.stress ? next : best)).points);
}

/** By breadth-first search. Another island counts as lying just beyond the farthest bus of this one. */
function hopsFrom(start: number, neighbours: number[][]): Int32Array {
  const hops = new Int32Array(neighbours.length).fill(-1);
  const queue = [start];
  hops[start] = 0;
  for (const bus of queue) {
    for (const other of neighbours[bus]) {
      if (hops[other] >= 0) continue;
      hops[other] = hops[bus] + 1;
      queue.push(other);
    }
  }
  const beyond = Math.max(hops[queue[queue.length - 1]] + 1, Math.ceil(Math.sqrt(neighbours.length) / 2));
  return hops.map((found) => (found < 0 ? beyond : found));
}

/** Turns the drawing so that its long axis lies across the page. */
function landscape(points: Point[]): Point[] {
  const mean = (value: (point: Point) => number): number =>
    points.reduce((sum, p) => sum + value(p), 0) / points.length;
  const [midX, midY] = [mean((p) => p.x), mean((p) => p.y)];
  const covariance = mean((p) => (p.x - midX) * (p.y - midY));
  const spread = mean((p) => (p.x - midX) ** 2 - (p.y - midY) ** 2);
  const angle = Math.atan2(2 * covariance, spread) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return points.map(({ x, y }) => ({ x: x * cos + y * sin, y: y * cos - x * sin }));
}

function shuffle<T>(items: T[], random: () => number): T[] {
  for (let last = items.length - 1; last > 0; last--) {
    const pick = Math.floor(random() * (last + 1));
    [items[last], items[pick]] = [items[pick], items[last]];
  }
  return items;
}

/** Park and Miller's generator. */
function seededRandom(): () => number {
  let state = 12_345;
  return () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
}
