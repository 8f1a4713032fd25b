import { COLOURS } from '../drawing/colours.js';
import { screenGeometryOf } from '../drawing/geometry.js';
import { fitLayout } from '../drawing/layout.js';
import { paint, type Pen, type Segment } from '../drawing/paint.js';
import type { NetworkMap } from './document.js';
import { type Markup, markup } from './markup.js';

const [WIDTH, HEIGHT] = [900, 560];
/** The mean width of a character over the font's size. No font is at hand to measure. */
const CHARACTER_WIDTH = 0.58;

const round = (pixels: number): number => Math.round(10 * pixels) / 10;

function pathOf([a, b]: Segment): string {
  return `M${round(a.x)} ${round(a.y)}l${round(b.x - a.x) || 0.01} ${round(b.y - a.y)}`;
}

export function svgOf({ title, layout, drawing }: NetworkMap): Markup {
  const shapes: Markup[] = [];
  const pen: Pen = {
    width: WIDTH,
    height: HEIGHT,
    strokes(segments, colour, width, dashed) {
      if (segments.length === 0) return;
      const dashes = dashed === true && markup` stroke-dasharray="5 6"`;
      shapes.push(
        markup`<path d="${segments.map(pathOf)}" stroke="${colour}" stroke-width="${round(width)}"${dashes}/>`,
      );
    },
    text(text, { x, y }, { pixels, weight }, colour, outlined) {
      const outline = outlined === true && markup` stroke="${COLOURS.paper}" stroke-width="3" paint-order="stroke"`;
      const look = markup`font-size="${pixels}" font-weight="${weight}" fill="${colour}"${outline}`;
      shapes.push(markup`<text x="${round(x)}" y="${round(y + 0.36 * pixels)}" ${look}>${text}</text>`);
    },
    widthOf: (text, { pixels }) => CHARACTER_WIDTH * pixels * text.length,
  };
  const spacing = Math.sqrt((WIDTH * HEIGHT) / layout.points.length);
  paint(pen, screenGeometryOf(drawing, fitLayout(layout, WIDTH, HEIGHT), spacing));
  const look = markup`fill="none" stroke-linecap="round" text-anchor="middle"`;
  return markup`<svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${title}" ${look}>${shapes}</svg>`;
}
