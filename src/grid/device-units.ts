import { type Generator, makeGenerator, type Network } from './network.js';

/** A generator that stands for one end of an HVDC link, or for a compensator. */
export interface DeviceUnit extends Generator {
  /** Null for a compensator. */
  link: number | null;
  /** Its reactive limits go with this power of the voltage. */
  voltageExponent: number;
}

export function isDevice(unit: Generator): unit is DeviceUnit {
  return 'voltageExponent' in unit;
}

/**
 * The network as a power flow sees it: links and compensators become generators after its own, with a fixed output. So a
 * simulator that knows nothing of them still gets their power.
 */
export function withDeviceUnits(network: Network): Network {
  const { links = [], compensators = [] } = network;
  if (links.length + compensators.length === 0) return network;
  const unit = (given: Parameters<typeof makeGenerator>[0], link: number | null, voltageExponent = 0): DeviceUnit => ({
    ...makeGenerator({ ...given, pminMw: given.pgMw, pmaxMw: given.pgMw, participation: 0 }),
    link,
    voltageExponent,
  });
  const converters = links.flatMap(({ key, inService, from, to }, link) => {
    const live = inService && network.buses[from.bus].inService && network.buses[to.bus].inService;
    return [from, to].map((end) => unit({ ...end, key, inService: live, pgMw: end.pMw, qgMvar: end.qMvar }, link));
  });
  const others = compensators.map((one) =>
    unit({ ...one, pgMw: 0, qminMvar: one.minMvar, qmaxMvar: one.maxMvar }, null, one.kind === 'SVC' ? 2 : 1),
  );
  return { ...network, generators: [...network.generators, ...converters, ...others], links: [], compensators: [] };
}
