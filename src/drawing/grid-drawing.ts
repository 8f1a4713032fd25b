import { COLOURS } from './colours.js';
import type { Drawing, DrawnElement, LegendEntry } from './drawing.js';
import type { LayoutRequest } from './layout.js';

/** Its ends are positions in `Grid.buses`. */
interface Branch {
  key: string;
  from: number;
  to: number;
}

/** As much of a network as it takes to draw it. */
export interface Grid {
  buses: (LayoutRequest['places'][number] & { key: string; name: string | null; baseKv: number | null })[];
  corridors: (Branch & { circuits: number })[];
  /** HVDC links. */
  links: (Branch & { inService: boolean })[];
}

export function layoutRequestOf({ buses, corridors, links }: Grid): LayoutRequest {
  return { places: buses, links: [...corridors, ...links].map(({ from, to }) => [from, to]) };
}

/** The network as it stands, for a plan's marks to be added to. */
export function gridDrawing({ buses, corridors, links }: Grid): Drawing {
  const label = (bus: number): string => buses[bus].name ?? buses[bus].key;
  return {
    buses: buses.map(({ key, name, baseKv }, position) => ({
      label: label(position),
      colour: COLOURS.ink,
      generates: false,
      badge: null,
      tooltip: [`Bus ${key}${name ? `, ${name}` : ''}`, ...(baseKv ? [`${baseKv} kV`] : [])],
    })),
    corridors: [
      ...corridors.map(({ key, from, to, circuits }) => ({
        from,
        to,
        circuits,
        colour: COLOURS.idle,
        badge: null,
        tooltip: [
          `Corridor ${key}`,
          `${label(from)} to ${label(to)}`,
          `${circuits} existing circuit${circuits === 1 ? '' : 's'}`,
        ],
      })),
      ...links.map(({ key, from, to, inService }) => ({
        from,
        to,
        circuits: 1,
        dashed: true,
        colour: inService ? COLOURS.ink : COLOURS.idle,
        badge: null,
        tooltip: [`HVDC link ${key}`, `${label(from)} to ${label(to)}`, ...(inService ? [] : ['Out of service'])],
      })),
    ],
  };
}

/** What `gridDrawing` shows that not every network has. */
export function gridLegend(grid: Grid | undefined): LegendEntry[] {
  return grid?.links.length ? [['HVDC link', COLOURS.ink, 'dashed']] : [];
}

/** Null where the network has no such element, as when a plan is of another version of it. */
export function findDrawnElement(grid: Grid, { kind, key }: { kind: keyof Grid; key: string }): DrawnElement | null {
  const position = grid[kind].findIndex((element) => element.key === key);
  if (position < 0) return null;
  return kind === 'links' ? { kind: 'corridors', position: grid.corridors.length + position } : { kind, position };
}
