import { select } from 'd3-selection';
import { zoom, zoomIdentity, type ZoomTransform } from 'd3-zoom';
import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { Drawing, DrawnElement } from '../../drawing/drawing.js';
import { screenGeometryOf, drawnElementAt } from '../../drawing/geometry.js';
import { extentOf, fitLayout, type Layout } from '../../drawing/layout.js';
import { paint } from '../../drawing/paint.js';
import type { Point } from '../../drawing/stress.js';
import { useSize } from '../common/use-size.js';
import { canvasPen } from './canvas-pen.js';

/** With more buses than this a painting takes too long for a frame. It then moves as a picture, until the hand rests. */
const QUICK_BUSES = 500;
const REST_MS = 150;
const ZOOM_STEP = 1.6;
const PAN_PIXELS = 60;

interface Props {
  layout: Layout;
  drawing: Drawing;
  /** Marked, and brought into view. */
  selected: DrawnElement[];
  onPick?: (element: DrawnElement | null) => void;
  /** What lies over a corner of it. */
  children?: ComponentChildren;
}

/** The network on a canvas, to pan, zoom and point at. */
export function Diagram({ layout, drawing, selected, onPick, children }: Props): VNode {
  const frame = useRef<HTMLDivElement>(null);
  const canvas = useRef<HTMLCanvasElement>(null);
  const { width, height } = useSize(frame);
  const [view, setView] = useState(zoomIdentity);
  const [pointer, setPointer] = useState<Point | null>(null);
  const views = useRef({ painted: view, wanted: view });
  const picked = useRef(false);
  const zoomer = useMemo(() => zoom<HTMLDivElement, unknown>().scaleExtent([0.5, 400]).clickDistance(3), []);
  const fitted = useMemo(() => fitLayout(layout, width, height), [layout, width, height]);
  const spacing = Math.sqrt((width * height) / layout.points.length);
  const scene = useMemo(() => {
    const points = fitted.map(({ x, y }) => ({ x: view.applyX(x), y: view.applyY(y) }));
    return screenGeometryOf(drawing, points, spacing * view.k);
  }, [drawing, fitted, view, spacing]);

  const movePicture = (): void => {
    const { painted, wanted } = views.current;
    const scale = wanted.k / painted.k;
    canvas.current!.style.transform = `translate(${wanted.x - scale * painted.x}px, ${wanted.y - scale * painted.y}px) scale(${scale})`;
  };
  useEffect(() => {
    let timer: number | undefined;
    const follow = ({ transform }: { transform: ZoomTransform }): void => {
      views.current.wanted = transform;
      if (layout.points.length <= QUICK_BUSES) return setView(transform);
      movePicture();
      setPointer(null);
      clearTimeout(timer);
      timer = setTimeout(() => setView(transform), REST_MS);
    };
    select(frame.current!).call(zoomer.on('zoom', follow));
    return () => clearTimeout(timer);
  }, [layout]);
  useLayoutEffect(() => {
    if (width > 0) paint(canvasPen(canvas.current!), scene, selected);
    views.current.painted = view;
    movePicture();
  }, [scene, selected]);

  const zoomBy = (factor: number): void => zoomer.scaleBy(select(frame.current!), factor);
  const fit = (): void => zoomer.transform(select(frame.current!), zoomIdentity);
  useEffect(() => {
    // What was clicked on is in view already.
    if (picked.current || selected.length === 0) return void (picked.current = false);
    frame.current!.scrollIntoView({ block: 'nearest', behavior: 'smooth' });
    // A network that is legible whole stays where it is.
    if (!spacing || (spacing > 60 && view.k <= 1)) return;
    const buses = selected.flatMap(({ kind, position }) =>
      kind === 'buses' ? position : [drawing.corridors[position].from, drawing.corridors[position].to],
    );
    const box = extentOf(buses.map((bus) => fitted[bus]));
    const closeness = Math.max(1, Math.min(90 / spacing, (0.7 * height) / Math.hypot(box.width, box.height)));
    zoomer.scaleTo(select(frame.current!), closeness);
    zoomer.translateTo(select(frame.current!), box.left + box.width / 2, box.top + box.height / 2);
  }, [selected]);

  const press = (event: KeyboardEvent): void => {
    const pan = (dx: number, dy: number) => (): void => {
      const step = PAN_PIXELS / views.current.wanted.k;
      zoomer.translateBy(select(frame.current!), dx * step, dy * step);
    };
    const actions: Partial<Record<string, () => void>> = {
      ...{ ArrowLeft: pan(1, 0), ArrowRight: pan(-1, 0), ArrowUp: pan(0, 1), ArrowDown: pan(0, -1) },
      ...{ '+': () => zoomBy(ZOOM_STEP), '=': () => zoomBy(ZOOM_STEP), '-': () => zoomBy(1 / ZOOM_STEP), '0': fit },
    };
    if (!actions[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    actions[event.key]!();
  };
  const pointOf = ({ clientX, clientY }: MouseEvent): Point => {
    const { left, top } = frame.current!.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  };
  const click = (event: MouseEvent): void => {
    const element = drawnElementAt(scene, pointOf(event));
    picked.current = element !== null;
    onPick?.(element);
  };

  const target = pointer && drawnElementAt(scene, pointer);
  const [title, ...facts] = target ? drawing[target.kind][target.position].tooltip : [];
  return (
    <div class="diagram">
      <div
        ref={frame}
        class="frame"
        role="img"
        tabIndex={0}
        aria-label={`Diagram of ${drawing.buses.length} buses. The arrow keys move it, and plus and minus zoom.`}
        onKeyDown={press}
        onClick={click}
        onPointerMove={(event) => setPointer(event.buttons ? null : pointOf(event))}
        onPointerLeave={() => setPointer(null)}
      >
        <canvas ref={canvas} />
      </div>
      {children}
      <div class="zoom">
        <button aria-label="Zoom in" onClick={() => zoomBy(ZOOM_STEP)}>
          +
        </button>
        <button aria-label="Zoom out" onClick={() => zoomBy(1 / ZOOM_STEP)}>
          −
        </button>
        <button onClick={fit}>Fit</button>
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
