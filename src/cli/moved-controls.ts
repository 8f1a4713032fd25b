import { formatNumber } from '../formats/words.js';
import type { Flows } from '../grid/flows.js';
import type { Network } from '../grid/network.js';
import { alignColumns } from './columns.js';

/** The switched shunts of a bus, in Mvar at 1 pu, or a corridor's ratio or phase shift. */
export interface MovedControl {
  kind: keyof typeof KINDS;
  key: string;
  from: number;
  to: number;
}

const KINDS = {
  SHUNT: { label: 'Switched shunts at', unit: 'Mvar' },
  TAP: { label: 'Tap of', unit: 'pu' },
  SHIFT: { label: 'Phase shift of', unit: 'degrees' },
};

/** The controls that a power flow left elsewhere than the network has them. */
export function movedControls({ buses, corridors, switchedShunts = [] }: Network, flows: Flows): MovedControl[] {
  const initial = new Float64Array(buses.length);
  for (const { bus, initialMvar } of switchedShunts) initial[bus] += initialMvar;
  const controls: MovedControl[] = [
    ...flows.buses.map(({ switchedMvar }, bus): MovedControl => ({
      kind: 'SHUNT',
      key: buses[bus].key,
      from: initial[bus],
      to: initial[bus] + switchedMvar,
    })),
    ...flows.corridors.flatMap((flow, corridor): MovedControl[] => {
      const { key, tap, shiftDeg } = corridors[corridor];
      return [
        { kind: 'TAP', key, from: tap, to: flow.tap },
        { kind: 'SHIFT', key, from: shiftDeg, to: flow.shiftDeg },
      ];
    }),
  ];
  return controls.filter(({ from, to }) => from !== to);
}

export function describeMoved(moved: readonly MovedControl[]): string {
  if (moved.length === 0) return 'No control moved.';
  const rows = moved.map(({ kind, key, from, to }) => [
    `${KINDS[kind].label} ${key}`,
    formatNumber(from, 5),
    formatNumber(to, 5),
    KINDS[kind].unit,
  ]);
  return alignColumns([['Moved', 'From', 'To', ''], ...rows]);
}
