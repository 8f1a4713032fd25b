import { select } from 'd3-selection';
import { zoom, zoomIdentity } from 'd3-zoom';
import type { VNode } from 'preact';
import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import { useSize } from '../common/use-size.js';
import type { Drawing, DrawnElement } from './drawing.js';
import { screenGeometryOf, drawnElementAt } from './geometry.js';
import { extentOf, type Layout } from './layout.js';
import { paint } from './paint.js';
import type { Point } from './stress.js';

const MARGIN_PIXELS = 36;

interface Props {
  layout: Layout;
  drawing: Drawing;
  /** Marked, and brought into view. */
  selected: DrawnElement[];
}

/** The network on a canvas, to pan, zoom and point at. */
export function Diagram({ layout, drawing, selected }: Props): VNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const { width, height } = useSize(canvas);
  const [view, setView] = useState(zoomIdentity);
  const [pointer, setPointer] = useState<Point | null>(null);
  const zoomer = useMemo(() => zoom<HTMLCanvasElement, unknown>().scaleExtent([0.5, 400]), []);
  const fitted = useMemo(() => fit(layout, width, height), [layout, width, height]);
  const spacing = Math.sqrt((width * height) / layout.points.length);
  const scene = useMemo(() => {
    const points = fitted.map(({ x, y }) => ({ x: view.applyX(x), y: view.applyY(y) }));
    return screenGeometryOf(drawing, points, spacing * view.k);
  }, [drawing, fitted, view, spacing]);

  useEffect(() => {
    select(canvas.current!).call(zoomer.on('zoom', (event) => setView(event.transform)));
  }, [zoomer]);
  useEffect(() => paint(canvas.current!.getContext('2d')!, scene, selected), [scene, selected]);
  useEffect(() => {
    if (selected.length > 0) canvas.current!.scrollIntoView({ block: 'nearest', behavior: 'smooth' });
    // A network that is legible whole stays where it is.
    if (selected.length === 0 || !spacing || (spacing > 60 && view.k <= 1)) return;
    const buses = selected.flatMap(({ kind, position }) =>
      kind === 'buses' ? position : [drawing.corridors[position].from, drawing.corridors[position].to],
    );
    const box = extentOf(buses.map((bus) => fitted[bus]));
    const closeness = Math.max(1, Math.min(90 / spacing, (0.7 * height) / Math.hypot(box.width, box.height)));
    zoomer.scaleTo(select(canvas.current!), closeness);
    zoomer.translateTo(select(canvas.current!), box.left + box.width / 2, box.top + box.height / 2);
  }, [selected]);

  const target = pointer && drawnElementAt(scene, pointer);
  const [title, ...facts] = target ? drawing[target.kind][target.position].tooltip : [];
  return (
    <div class="diagram">
      <canvas
        ref={canvas}
        role="img"
        aria-label={`Diagram of ${drawing.buses.length} buses`}
        onPointerMove={(event) => setPointer(event.buttons ? null : { x: event.offsetX, y: event.offsetY })}
        onPointerLeave={() => setPointer(null)}
      />
      <div class="zoom">
        <button aria-label="Zoom in" onClick={() => zoomer.scaleBy(select(canvas.current!), 1.6)}>
          +
        </button>
        <button aria-label="Zoom out" onClick={() => zoomer.scaleBy(select(canvas.current!), 1 / 1.6)}>
          −
        </button>
        <button onClick={() => zoomer.transform(select(canvas.current!), zoomIdentity)}>Fit</button>
      </div>
      {pointer && target && (
        <div
          role="tooltip"
          style={{
            [pointer.x < width / 2 ? 'left' : 'right']: `${Math.min(pointer.x, width - pointer.x) + 14}px`,
            [pointer.y < height / 2 ? 'top' : 'bottom']: `${Math.min(pointer.y, height - pointer.y) + 14}px`,
          }}
        >
          <strong>{title}</strong>
          {facts.map((fact) => (
            <div>{fact}</div>
          ))}
        </div>
      )}
    </div>
  );
}

/** Centres the layout on the canvas. A map keeps its proportions; a schematic may stretch to fill the room. */
function fit({ points, geographic }: Layout, width: number, height: number): Point[] {
  const extent = extentOf(points);
  const across = (width - 2 * MARGIN_PIXELS) / (extent.width || 1);
  const down = (height - 2 * MARGIN_PIXELS) / (extent.height || 1);
  const most = Math.min(across, down) * (geographic ? 1 : 1.7);
  return points.map(({ x, y }) => ({
    x: width / 2 + (x - extent.left - extent.width / 2) * Math.min(across, most),
    y: height / 2 + (y - extent.top - extent.height / 2) * Math.min(down, most),
  }));
}
