import { COLOURS, translucent } from './colours.js';
import type { DrawnElement, ElementSymbol } from './drawing.js';
import { parallelSegment, pointsAroundBus, type ScreenGeometry } from './geometry.js';
import type { Point } from './stress.js';

export type Segment = readonly Point[];

export interface Font {
  pixels: number;
  weight: number;
}

/** What a drawing is painted with: a canvas, or SVG. */
export interface Pen {
  readonly width: number;
  readonly height: number;
  /** They have round ends, so that one of no length is a disc. */
  strokes(segments: readonly Segment[], colour: string, width: number, dashed?: boolean): void;
  /** Centred on the point. An outline sets it off from what is behind it. */
  text(text: string, centre: Point, font: Font, colour: string, outlined?: boolean): void;
  widthOf(text: string, font: Font): number;
}

const MAX_STROKES = 6;
/** What lies further than this off the page is left out. */
const REACH_PIXELS = 40;
const FONTS = {
  inside: { pixels: 11, weight: 600 },
  badge: { pixels: 10, weight: 700 },
  label: { pixels: 11, weight: 500 },
};

/** Paints corridors, then buses, then as many badges and labels as find room. */
export function paint(pen: Pen, scene: ScreenGeometry, selected: readonly DrawnElement[] = []): void {
  const { buses, segments, scale } = scene;
  const marked = selected.map(({ kind, position }) =>
    kind === 'buses' ? discAt(buses[position]) : segments[position],
  );
  pen.strokes(
    marked.filter((one) => one !== null),
    '#fff0a8',
    18 + 22 * scale,
  );
  const layers = new Layers(pen);
  addCorridors(layers, scene);
  addBuses(layers, scene);
  layers.paint();
  paintTexts(pen, scene, roomFinder(pen));
}

/** From the lowest. What needs attention lies on top. */
const LAYERS = ['plain', 'bands', 'marked', 'buses', 'insides', 'markedBuses', 'markedInsides'] as const;

/** Gathers strokes by their look, since a pen paints many alike far sooner than one at a time. */
class Layers {
  private readonly byLook = new Map<string, { layer: number; look: [string, number, boolean]; segments: Segment[] }>();

  constructor(private readonly pen: Pen) {}

  add(layer: (typeof LAYERS)[number], segment: Segment, colour: string, width: number, dashed = false): void {
    if (!isOnPage(this.pen, segment)) return;
    const key = `${layer} ${colour} ${width} ${dashed}`;
    const group = this.byLook.get(key) ?? { layer: LAYERS.indexOf(layer), look: [colour, width, dashed], segments: [] };
    if (group.segments.push(segment) === 1) this.byLook.set(key, group);
  }

  paint(): void {
    const groups = [...this.byLook.values()].sort((a, b) => a.layer - b.layer);
    for (const { look, segments } of groups) this.pen.strokes(segments, ...look);
  }
}

function isOnPage({ width, height }: Pen, [a, b]: Segment): boolean {
  if (Math.max(a.x, b.x) < -REACH_PIXELS || Math.min(a.x, b.x) > width + REACH_PIXELS) return false;
  return Math.max(a.y, b.y) >= -REACH_PIXELS && Math.min(a.y, b.y) <= height + REACH_PIXELS;
}

function discAt(point: Point): Segment {
  return [point, point];
}

function bandColourOf({ badge, troubled }: ElementSymbol): string | null {
  return troubled ? translucent(COLOURS.violation) : badge && translucent(badge.colour);
}

function addCorridors(layers: Layers, { drawing, segments, scale }: ScreenGeometry): void {
  const gap = 3.6 * scale;
  drawing.corridors.forEach((mark, position) => {
    const [{ circuits, colour, dashed }, segment] = [mark, segments[position]];
    if (!segment) return;
    const [strokes, band] = [dashed ? 1 : Math.min(circuits, MAX_STROKES), bandColourOf(mark)];
    const plain = colour === COLOURS.idle && !band;
    if (band) layers.add('bands', segment, band, strokes * gap + 5 + 4 * scale);
    for (let index = 0; index < strokes; index++) {
      const stroke = strokes === 1 ? segment : parallelSegment(segment, (index - (strokes - 1) / 2) * gap);
      layers.add(plain ? 'plain' : 'marked', stroke, colour, Math.max(plain ? 0.7 : 1.5, 2 * scale), dashed);
    }
  });
}

function busRadius(scale: number): number {
  return 11.5 * scale ** 1.3;
}

/** Large buses carry their label inside. */
function holdsLabel(label: string, scale: number): boolean {
  return scale > 0.85 && label.length <= 2;
}

function addBuses(layers: Layers, { drawing, buses, scale }: ScreenGeometry): void {
  const rim = Math.max(0.6, 1.5 * scale);
  drawing.buses.forEach((mark, position) => {
    const [{ label, colour, generates }, disc, band] = [mark, discAt(buses[position]), bandColourOf(mark)];
    const plain = colour === COLOURS.ink;
    const size = 2 * Math.max(plain ? 0 : 3, Math.min(busRadius(scale), holdsLabel(label, scale) ? Infinity : 6.5));
    if (band) layers.add('bands', disc, band, size + 6 + 5 * scale);
    layers.add(plain ? 'buses' : 'markedBuses', disc, colour, size + rim);
    if (!generates) layers.add(plain ? 'insides' : 'markedInsides', disc, COLOURS.paper, size - rim);
  });
}

function paintTexts(pen: Pen, scene: ScreenGeometry, claim: RoomFinder): void {
  const { drawing, buses, segments, scale } = scene;
  const radius = busRadius(scale);
  const paintBadge = ({ badge }: ElementSymbol, hollow: boolean, places: () => Point[]): void => {
    if (!badge) return;
    const length = pen.widthOf(badge.text, FONTS.badge) - 6;
    const place = places().find((point) => claim(point, length + 14, 14));
    if (!place) return;
    const pill = [[-length / 2, length / 2].map((dx) => ({ x: place.x + dx, y: place.y }))];
    pen.strokes(pill, COLOURS.paper, 18);
    pen.strokes(pill, badge.colour, 15);
    if (hollow) pen.strokes(pill, COLOURS.paper, 12.5);
    pen.text(badge.text, place, FONTS.badge, hollow ? badge.colour : COLOURS.paper);
  };

  if (scale > 0.5) for (const point of buses) claim(point, radius, radius);
  drawing.corridors.forEach((mark, position) =>
    paintBadge(mark, false, () => {
      const [a, b] = segments[position]!;
      return [0.5, 0.36, 0.64].map((share) => ({ x: a.x + (b.x - a.x) * share, y: a.y + (b.y - a.y) * share }));
    }),
  );
  if (scale < 0.5) return;
  const visible = [...buses.keys()].filter((bus) => isOnPage(pen, discAt(buses[bus])));
  for (const bus of visible) paintBadge(drawing.buses[bus], true, () => pointsAroundBus(scene, bus, radius + 15));

  for (const bus of visible) {
    const [{ label, colour, generates }, { x, y }] = [drawing.buses[bus], buses[bus]];
    if (holdsLabel(label, scale)) {
      pen.text(label, { x, y }, FONTS.inside, generates ? COLOURS.paper : colour);
      continue;
    }
    const text = label.length > 22 ? `${label.slice(0, 21)}…` : label;
    const width = pen.widthOf(text, FONTS.label);
    const place = [-19, 19].map((dy) => ({ x, y: y + dy })).find((point) => claim(point, width, 10));
    if (place) pen.text(text, place, FONTS.label, COLOURS.ink, true);
  }
}

/** Takes the box around a point, if it is on the page and free. */
type RoomFinder = (centre: Point, width: number, height: number) => boolean;

function roomFinder(page: Pen): RoomFinder {
  const cellPixels = 4;
  const taken = new Set<number>();
  return ({ x, y }, width, height) => {
    if (x < width / 2 || y < 0 || x > page.width - width / 2 || y > page.height) return false;
    const cells: number[] = [];
    for (let column = Math.round((x - width / 2) / cellPixels); column * cellPixels < x + width / 2; column++) {
      for (let row = Math.round((y - height / 2) / cellPixels); row * cellPixels < y + height / 2; row++) {
        cells.push(column * page.height + row);
      }
    }
    if (cells.some((cell) => taken.has(cell))) return false;
    for (const cell of cells) taken.add(cell);
    return true;
  };
}
