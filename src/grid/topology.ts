import { isDevice } from './device-units.js';
import { isUsable, type Network } from './network.js';

/** The usable corridors at each bus, built or not. */
export function corridorsByBus(network: Network): number[][] {
  const incident = network.buses.map((): number[] => []);
  network.corridors.forEach((corridor, position) => {
    if (!isUsable(network, corridor)) return;
    incident[corridor.fromBus].push(position);
    incident[corridor.toBus].push(position);
  });
  return incident;
}

export function otherEnd(network: Network, corridor: number, bus: number): number {
  const { fromBus, toBus } = network.corridors[corridor];
  return bus === fromBus ? toBus : fromBus;
}

/**
 * The buses that act as references. One that is out of service, or whose generators all are, hands over to the largest
 * generator of its island. A network that marks none gets its largest generator.
 */
export function referenceBuses(network: Network): number[] {
  const { buses, corridors } = network;
  const generators = network.generators.filter((unit) => !isDevice(unit));
  const live = generators.filter((unit) => unit.inService && buses[unit.bus].inService);
  const generating = new Set(live.map((unit) => unit.bus));
  const equipped = new Set(generators.map((unit) => unit.bus));
  const marked = buses.flatMap((bus, position) => (bus.reference ? [position] : []));
  const references = marked.filter((bus) => buses[bus].inService && (generating.has(bus) || !equipped.has(bus)));
  if (references.length > 0 && references.length === marked.length) return references;

  const leader = buses.map((_, position) => position);
  const island = (bus: number): number => {
    while (leader[bus] !== bus) bus = leader[bus] = leader[leader[bus]];
    return bus;
  };
  for (const { fromBus, toBus, circuits, inService } of corridors) {
    if (inService && circuits > 0) leader[island(fromBus)] = island(toBus);
  }
  const largestFirst = live.toSorted((a, b) => b.pgMw - a.pgMw);
  for (const lost of marked) {
    if (references.some((bus) => island(bus) === island(lost))) continue;
    const successor = largestFirst.find((unit) => island(unit.bus) === island(lost));
    if (successor) references.push(successor.bus);
  }
  return references.length > 0 ? references : largestFirst.slice(0, 1).map((unit) => unit.bus);
}

/** Generation less demand at each bus, in MW. It is 0 at a bus that is out of service. */
export function netInjectionsMw(network: Network, lostGenerators: readonly number[] = []): Float64Array {
  const { buses } = network;
  const injections = new Float64Array(buses.length);
  for (let bus = 0; bus < buses.length; bus++) if (buses[bus].inService) injections[bus] = -buses[bus].pdMw;
  network.generators.forEach(({ bus, inService, pgMw }, k) => {
    if (inService && network.buses[bus].inService && !lostGenerators.includes(k)) injections[bus] += pgMw;
  });
  return injections;
}

/** The voltage that generators try to hold at each bus, or 0. Where they disagree the last one wins, as in MATPOWER. */
export function voltageSetpointsPu(network: Network, lostGenerators: readonly number[] = []): Float64Array {
  const setpoints = new Float64Array(network.buses.length);
  network.generators.forEach(({ bus, regulatedBus, inService, regulating, vsetPu }, k) => {
    if (inService && regulating && !lostGenerators.includes(k)) setpoints[regulatedBus ?? bus] = vsetPu;
  });
  return setpoints;
}
