import type { Network } from '../../grid/network.js';
import type { Draft, SourceRow } from './draft.js';

type Devices = Pick<Network, 'links' | 'compensators' | 'switchedShunts' | 'tapChangers'>;

/** Starts from copies of a stored network's devices. Its corridors must be in the draft. */
export function loadDevices(draft: Draft, network: Devices, origin: SourceRow): void {
  const { links = [], compensators = [], switchedShunts = [], tapChangers = [] } = network;
  for (const link of structuredClone(links)) draft.links.add({ origin, ...link });
  for (const compensator of compensators) draft.compensators.add({ origin, ...compensator });
  for (const shunt of structuredClone(switchedShunts)) draft.switchedShunts.add({ origin, ...shunt });
  for (const { corridor, ...changer } of structuredClone(tapChangers))
    draft.corridors.list[corridor].tapChanger = changer;
}

/** The draft's devices as plain data. A kind that it has none of is left out. */
export function devicesOf({ links, compensators, switchedShunts, corridors }: Draft): Devices {
  const plain = <T extends object>(element: T): T =>
    Object.fromEntries(Object.entries(element).filter(([field]) => field !== 'origin')) as T;
  const devices: Required<Devices> = {
    links: links.list.map(({ key, inService, from, to }) => ({ key, inService, from, to })),
    compensators: compensators.list.map(plain),
    switchedShunts: switchedShunts.list.map(plain),
    tapChangers: corridors.list.flatMap(({ tapChanger }, corridor) =>
      tapChanger ? [{ corridor, ...tapChanger }] : [],
    ),
  };
  return Object.fromEntries(Object.entries(devices).filter(([, list]) => list.length > 0));
}
