import { COLOURS, FONT_FAMILY, translucent } from '../common/colours.js';
import type { ElementSymbol, DrawnElement } from './drawing.js';
import { pointsAroundBus, type ScreenGeometry, parallelSegment } from './geometry.js';
import type { Point } from './stress.js';

type Pen = CanvasRenderingContext2D;

const MAX_STROKES = 6;

/** Paints corridors, then buses, then as many badges and labels as find room. */
export function paint(pen: Pen, scene: ScreenGeometry, selected: DrawnElement[]): void {
  const { clientWidth: width, clientHeight: height } = pen.canvas;
  pen.canvas.width = width * devicePixelRatio;
  pen.canvas.height = height * devicePixelRatio;
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.lineCap = 'round';
  pen.textAlign = 'center';
  pen.textBaseline = 'middle';
  for (const element of selected) paintSelection(pen, scene, element);
  paintCorridors(pen, scene);
  paintBuses(pen, scene);
  paintTexts(pen, scene, roomFinder(width, height));
}

function paintSelection(pen: Pen, { buses, segments, scale }: ScreenGeometry, { kind, position }: DrawnElement): void {
  const segment = kind === 'buses' ? [buses[position], buses[position]] : segments[position];
  if (segment) stroke(pen, segment, '#fff0a8', 18 + 22 * scale);
}

function paintCorridors(pen: Pen, { drawing, segments, scale }: ScreenGeometry): void {
  const gap = 3.6 * scale;
  // Those that need attention are painted last, and so lie on top.
  for (const plain of [true, false]) {
    drawing.corridors.forEach(({ circuits, colour, badge, dashed }, position) => {
      const segment = segments[position];
      if (!segment || plain !== (colour === COLOURS.idle && !badge)) return;
      const strokes = dashed ? 1 : Math.min(circuits, MAX_STROKES);
      if (badge) stroke(pen, segment, translucent(badge.colour), strokes * gap + 5 + 4 * scale);
      if (dashed) pen.setLineDash([5, 6]);
      for (let index = 0; index < strokes; index++) {
        const thickness = Math.max(plain ? 0.7 : 1.5, 2 * scale);
        stroke(pen, parallelSegment(segment, (index - (strokes - 1) / 2) * gap), colour, thickness);
      }
      if (dashed) pen.setLineDash([]);
    });
  }
}

function busRadius(scale: number): number {
  return 11.5 * scale ** 1.3;
}

/** Large buses carry their label inside. */
function holdsLabel(label: string, scale: number): boolean {
  return scale > 0.85 && label.length <= 2;
}

function paintBuses(pen: Pen, { drawing, buses, scale }: ScreenGeometry): void {
  pen.font = `600 11px ${FONT_FAMILY}`;
  drawing.buses.forEach(({ label, colour, generates, badge }, position) => {
    const point = buses[position];
    const labelled = holdsLabel(label, scale);
    const radius = Math.max(colour === COLOURS.ink ? 0 : 3, Math.min(busRadius(scale), labelled ? Infinity : 6.5));
    if (badge) stroke(pen, [point, point], translucent(badge.colour), 2 * radius + 6 + 5 * scale);
    pen.beginPath();
    pen.arc(point.x, point.y, radius, 0, 2 * Math.PI);
    pen.fillStyle = generates ? colour : COLOURS.paper;
    pen.strokeStyle = colour;
    pen.lineWidth = Math.max(0.6, 1.5 * scale);
    pen.fill();
    pen.stroke();
    pen.fillStyle = generates ? COLOURS.paper : colour;
    if (labelled) pen.fillText(label, point.x, point.y + 0.5);
  });
}

function paintTexts(pen: Pen, scene: ScreenGeometry, claim: RoomFinder): void {
  const { drawing, buses, segments, scale } = scene;
  const radius = busRadius(scale);
  const paintBadge = ({ badge }: ElementSymbol, hollow: boolean, places: () => Point[]): void => {
    if (!badge) return;
    const length = pen.measureText(badge.text).width - 6;
    const place = places().find((point) => claim(point, length + 14, 14));
    if (!place) return;
    const ends = [-length / 2, length / 2].map((dx) => ({ x: place.x + dx, y: place.y }));
    stroke(pen, ends, COLOURS.paper, 18);
    stroke(pen, ends, badge.colour, 15);
    if (hollow) stroke(pen, ends, COLOURS.paper, 12.5);
    pen.fillStyle = hollow ? badge.colour : COLOURS.paper;
    pen.fillText(badge.text, place.x, place.y + 0.5);
  };

  if (scale > 0.5) for (const point of buses) claim(point, radius, radius);
  pen.font = `700 10px ${FONT_FAMILY}`;
  drawing.corridors.forEach((mark, position) =>
    paintBadge(mark, false, () => {
      const [a, b] = segments[position]!;
      return [0.5, 0.36, 0.64].map((share) => ({ x: a.x + (b.x - a.x) * share, y: a.y + (b.y - a.y) * share }));
    }),
  );
  if (scale < 0.5) return;
  drawing.buses.forEach((mark, position) =>
    paintBadge(mark, true, () => pointsAroundBus(scene, position, radius + 15)),
  );

  pen.font = `500 11px ${FONT_FAMILY}`;
  pen.lineWidth = 3;
  pen.strokeStyle = COLOURS.paper;
  pen.fillStyle = COLOURS.ink;
  drawing.buses.forEach(({ label }, position) => {
    if (holdsLabel(label, scale)) return;
    const text = label.length > 22 ? `${label.slice(0, 21)}…` : label;
    const { width } = pen.measureText(text);
    const { x, y } = buses[position];
    const place = [
      { x, y: y - 19 },
      { x, y: y + 19 },
    ].find((point) => claim(point, width, 10));
    if (!place) return;
    pen.strokeText(text, place.x, place.y);
    pen.fillText(text, place.x, place.y);
  });
}

/** Takes the box around a point, if it is on the canvas and free. */
type RoomFinder = (centre: Point, width: number, height: number) => boolean;

function roomFinder(canvasWidth: number, canvasHeight: number): RoomFinder {
  const cellPixels = 4;
  const taken = new Set<number>();
  return ({ x, y }, width, height) => {
    if (x < 0 || y < 0 || x > canvasWidth || y > canvasHeight) return false;
    const cells: number[] = [];
    for (let column = Math.round((x - width / 2) / cellPixels); column * cellPixels < x + width / 2; column++) {
      for (let row = Math.round((y - height / 2) / cellPixels); row * cellPixels < y + height / 2; row++) {
        cells.push(column * canvasHeight + row);
      }
    }
    if (cells.some((cell) => taken.has(cell))) return false;
    for (const cell of cells) taken.add(cell);
    return true;
  };
}

function stroke(pen: Pen, [a, b]: Point[], colour: string, width: number): void {
  pen.beginPath();
  pen.moveTo(a.x, a.y);
  // A segment of no length would be dropped, though with its round caps it serves as a disc.
  pen.lineTo(b.x + 0.01, b.y);
  pen.strokeStyle = colour;
  pen.lineWidth = width;
  pen.stroke();
}
