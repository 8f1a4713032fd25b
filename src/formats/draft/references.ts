import type { Network } from '../../grid/network.js';
import { VOLTAGE_TOLERANCE_PU } from '../../grid/objective.js';
import { islandsOf } from './islands.js';
import { type Draft, placeOf } from './draft.js';
import { type Place, quoted } from '../report.js';

/** Leaves the network with reference buses that can act as such, and warns of what they do not reach. */
export function chooseReferenceBuses(network: Network, draft: Draft): void {
  const { buses } = network;
  const { report } = draft;
  const place = (bus: number): Place => placeOf(draft.buses.list[bus], 'reference');
  const islands = islandsOf(network);
  const heirs = generatorBuses(network);
  const generating = new Set(heirs);
  const marked = buses.flatMap((bus, position) => (bus.reference ? [position] : []));

  if (heirs.length === 0) {
    const sources = marked.filter((bus) => buses[bus].inService);
    if (sources.length === 0 || network.generators.length > 0) {
      report.refuse({ file: place(0).file }, 'No generator is in service, so nothing can supply the network.');
    }
    for (const bus of sources) {
      report.warn(place(bus), 'There is no generator, so these reference buses supply everything', buses[bus].key);
    }
  } else {
    const orphaned = new Set<number>();
    for (const bus of marked.filter((candidate) => !generating.has(candidate))) {
      buses[bus].reference = false;
      orphaned.add(islands[bus]);
      report.warn(place(bus), 'Reference buses without a generator in service became load buses', buses[bus].key);
    }
    const kept = marked.filter((bus) => generating.has(bus));
    if (kept.length === 0) orphaned.add(largestIsland(islands, heirs));
    for (const bus of kept) orphaned.delete(islands[bus]);
    for (const bus of heirs) {
      if (!orphaned.delete(islands[bus])) continue;
      buses[bus].reference = true;
      report.warn(place(bus), `Bus ${quoted(buses[bus].key)} was chosen as the reference, since its island had none.`);
    }
  }

  const supplied = new Set<number>();
  buses.forEach(({ reference, inService, key }, bus) => {
    if (!reference || !inService) return;
    if (supplied.has(islands[bus])) {
      report.warn(place(bus), 'These reference buses share an island with another, and each holds its own angle', key);
    }
    supplied.add(islands[bus]);
  });
  buses.forEach(({ inService, key }, bus) => {
    if (!inService || supplied.has(islands[bus])) return;
    const message = 'These buses are cut off from every reference bus, and are unserved until a plan connects them';
    report.warn(placeOf(draft.buses.list[bus], 'key'), message, key);
  });
}

/** The buses with a live generator. As in MATPOWER, the first that regulates its voltage comes first. */
function generatorBuses({ buses, generators }: Network): number[] {
  return generators
    .filter((unit) => unit.inService && buses[unit.bus].inService)
    .sort((a, b) => Number(b.regulating) - Number(a.regulating) || a.bus - b.bus)
    .map((unit) => unit.bus);
}

/** Among the islands that hold one of `buses`. */
function largestIsland(islands: number[], buses: number[]): number {
  const sizes = new Int32Array(islands.length);
  for (const island of islands) sizes[island]++;
  return buses.map((bus) => islands[bus]).reduce((best, island) => (sizes[island] > sizes[best] ? island : best));
}

/** Warns of setpoints that contradict each other or their bus's limits. */
export function checkSetpoints({ buses, generators }: Network, draft: Draft): void {
  const held = new Map<number, number>();
  generators.forEach(({ bus: own, regulatedBus, inService, regulating, vsetPu }, position) => {
    const bus = regulatedBus ?? own;
    const { key, vminPu, vmaxPu } = buses[bus];
    if (!inService || !regulating || !buses[bus].inService || held.get(bus) === vsetPu) return;
    const place = placeOf(draft.generators.list[position], 'vsetPu');
    if (held.has(bus))
      draft.report.warn(place, 'Generators disagree on the voltage of these buses, so the last sets it', key);
    held.set(bus, vsetPu);
    if (vsetPu < (vminPu ?? 0) - VOLTAGE_TOLERANCE_PU || vsetPu > (vmaxPu ?? Infinity) + VOLTAGE_TOLERANCE_PU) {
      draft.report.warn(
        place,
        'Generators hold these buses outside their voltage limits, which a plan can seldom mend',
        key,
      );
    }
  });
}
