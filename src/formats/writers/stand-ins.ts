// What a format cannot hold becomes something that it can, which acts the same in the solved case. A note says so.

import { demandAt, dependsOnVoltage } from '../../grid/demand.js';
import type { Compensator } from '../../grid/devices.js';
import { makeGenerator, type Network } from '../../grid/network.js';
import type { Built } from './built.js';
import { solvedVoltages, type SolvedPlan } from './expansion.js';

const MOST_NAMED = 10;

export function note(notes: string[], message: string, keys: string[]): void {
  const more = keys.length > MOST_NAMED ? ` and ${keys.length - MOST_NAMED} more` : '';
  if (keys.length > 0) notes.push(`${message}: ${keys.slice(0, MOST_NAMED).join(', ')}${more}.`);
}

/** A kept case file holds figures that are not modelled, and an uprate leaves them behind. */
export function noteUprates(built: Built, { corridors }: Network, notes: string[]): void {
  const keys = corridors.flatMap(({ key }, position) => (built.corridors[position].isUprated ? key : []));
  note(notes, 'These corridors were uprated, but any third or further rating is still the old one', keys);
}

/** The compensators that `stays` does not pick become generators of 0 MW, with their range at the solved voltage. */
export function withoutCompensators(
  network: Network,
  solution: SolvedPlan,
  notes: string[],
  stays: (compensator: Compensator, position: number) => boolean = () => false,
): Network {
  const { compensators = [] } = network;
  const voltages = solvedVoltages(solution);
  const taken = new Set(network.generators.map(({ key }) => key));
  const units = compensators
    .filter((compensator, position) => !stays(compensator, position))
    .map(({ key, minMvar, maxMvar, kind, ...rest }) => {
      const scale = (voltages[rest.bus] ?? 1) ** (kind === 'SVC' ? 2 : 1);
      const limits = { pminMw: 0, pmaxMw: 0, qminMvar: minMvar * scale, qmaxMvar: maxMvar * scale };
      return makeGenerator({ ...rest, ...limits, key: taken.has(key) ? `${key} (${kind})` : key, pgMw: 0 });
    });
  note(
    notes,
    'These compensators became generators of 0 MW',
    units.map(({ key }) => key),
  );
  return { ...network, generators: [...network.generators, ...units], compensators: compensators.filter(stays) };
}

/** For MATPOWER and for tables, which have only buses, generators, corridors and links that regulate their own buses. */
export function withoutControls(given: Network, solution: SolvedPlan, notes: string[]): Network {
  const network = withoutCompensators(given, solution, notes);
  const { buses, generators, corridors, links = [], switchedShunts = [], tapChangers = [] } = network;
  const voltages = solvedVoltages(solution);
  const keysOf = (elements: { key: string }[]): string[] => elements.map(({ key }) => key);
  const isRemote = ({ bus, regulatedBus }: { bus: number; regulatedBus?: number | null }): boolean =>
    (regulatedBus ?? bus) !== bus;
  // Those that share a bus with remote ones keep their own, so each gives the Mvar that it did.
  const local = <T extends { bus: number; regulatedBus?: number | null; vsetPu: number }>(unit: T): T =>
    isRemote(unit) ? { ...unit, regulatedBus: null, vsetPu: voltages[unit.bus] ?? unit.vsetPu } : unit;

  const remote = [...generators.filter(isRemote), ...links.filter(({ from, to }) => isRemote(from) || isRemote(to))];
  note(notes, 'These regulate another bus, and hold their own at its solved voltage here', keysOf(remote));
  note(
    notes,
    'These units have a fixed power factor, and fixed Mvar here',
    keysOf(generators.filter((unit) => unit.mvarPerMw != null)),
  );
  note(
    notes,
    'The loads of these buses vary with the voltage, and are fixed at the solved one here',
    keysOf(buses.filter(dependsOnVoltage)),
  );
  note(notes, "These switched shunts are part of their bus's fixed shunt here", keysOf(switchedShunts));
  note(
    notes,
    'The taps or phase shifts of these corridors are fixed here',
    tapChangers.map(({ corridor }) => corridors[corridor].key),
  );
  return {
    ...network,
    buses: buses.map((bus, position) => {
      if (!dependsOnVoltage(bus)) return bus;
      const { pMw, qMvar } = demandAt(bus, voltages[position] ?? 1);
      return {
        ...bus,
        pdMw: pMw,
        qdMvar: qMvar,
        pCurrentShare: 0,
        qCurrentShare: 0,
        pAdmittanceShare: 0,
        qAdmittanceShare: 0,
      };
    }),
    generators: generators.map((unit) => ({ ...local(unit), mvarPerMw: null, reactiveShare: null })),
    links: links.map((link) => ({ ...link, from: local(link.from), to: local(link.to) })),
    switchedShunts: [],
    tapChangers: [],
  };
}
