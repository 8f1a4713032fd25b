import type { Grid } from '../queries/networks.js';
import type { BusOrCorridor } from '../queries/solutions.js';
import { COLOURS } from '../common/colours.js';
import { formatCount } from '../common/format.js';
import type { Drawing, DrawnElement } from './drawing.js';

/** The network as it stands, for a plan's marks to be added to. */
export function gridDrawing({ buses, corridors }: Grid): Drawing {
  const label = (bus: number): string => buses[bus].name ?? buses[bus].key;
  return {
    buses: buses.map(({ key, name, baseKv }, position) => ({
      label: label(position),
      colour: COLOURS.ink,
      generates: false,
      badge: null,
      tooltip: [`Bus ${key}${name ? `, ${name}` : ''}`, ...(baseKv ? [`${baseKv} kV`] : [])],
    })),
    corridors: corridors.map(({ key, from, to, circuits }) => ({
      from,
      to,
      circuits,
      colour: COLOURS.idle,
      badge: null,
      tooltip: [`Corridor ${key}`, `${label(from)} to ${label(to)}`, formatCount(circuits, 'existing circuit')],
    })),
  };
}

/** Null where the network has no such element, as when a plan is of another version of it. */
export function findDrawnElement(grid: Grid, { kind, key }: BusOrCorridor): DrawnElement | null {
  const position = grid[kind].findIndex((element) => element.key === key);
  return position < 0 ? null : { kind, position };
}
