import type { Fault } from './fault.js';
import type { Network } from './network.js';
import type { Settings } from './settings.js';

/** What the DC program has no terms for. `settings` has the controls that apply. */
export function beyondExact({ buses, corridors, tapChangers, links }: Network, settings: Settings): Fault[] {
  const faults: Fault[] = [];
  const shifter = tapChangers?.find(({ regulates }) => regulates === 'MW');
  if (shifter && settings.controls !== 'OFF') {
    const message =
      `EXACT cannot hold a phase shifter that regulates MW, as "${corridors[shifter.corridor].key}" does. ` +
      'Use --controls off (controls: OFF) to keep it at its angle, or another strategy.';
    faults.push({ message, field: ['controls'] });
  }
  const link = links?.find(
    ({ inService, from, to }) =>
      inService && buses[from.bus].inService && buses[to.bus].inService && (from.pMw !== 0 || to.pMw !== 0),
  );
  if (link && settings.criteria) {
    const message =
      `EXACT cannot hold criteria on a network with an HVDC link that carries power, as "${link.key}" does. ` +
      'Use another strategy, or leave the criteria out.';
    faults.push({ message, field: ['criteria'] });
  }
  return faults;
}
