import { COLOURS, FONT_FAMILY } from '../../drawing/colours.js';
import type { Font, Pen } from '../../drawing/paint.js';

/** Clears the canvas, and gives it as many pixels as the screen has there. */
export function canvasPen(canvas: HTMLCanvasElement): Pen {
  const { clientWidth: width, clientHeight: height } = canvas;
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  const context = canvas.getContext('2d')!;
  context.scale(devicePixelRatio, devicePixelRatio);
  Object.assign(context, { lineCap: 'round', textAlign: 'center', textBaseline: 'middle' });
  let current: Font | undefined;
  const use = (font: Font): void => {
    if (font !== current) context.font = `${font.weight} ${font.pixels}px ${FONT_FAMILY}`;
    current = font;
  };
  return {
    width,
    height,
    strokes(segments, colour, lineWidth, dashed) {
      Object.assign(context, { strokeStyle: colour, fillStyle: colour, lineWidth });
      context.setLineDash(dashed ? [5, 6] : []);
      for (const [a, b] of segments) {
        context.beginPath();
        if (a.x === b.x && a.y === b.y) {
          context.arc(a.x, a.y, lineWidth / 2, 0, 2 * Math.PI);
          context.fill();
        } else {
          context.moveTo(a.x, a.y);
          context.lineTo(b.x, b.y);
          context.stroke();
        }
      }
    },
    text(text, { x, y }, font, colour, outlined) {
      use(font);
      Object.assign(context, { fillStyle: colour, strokeStyle: COLOURS.paper, lineWidth: 3 });
      context.setLineDash([]);
      if (outlined) context.strokeText(text, x, y + 0.5);
      context.fillText(text, x, y + 0.5);
    },
    widthOf(text, font) {
      use(font);
      return context.measureText(text).width;
    },
  };
}
