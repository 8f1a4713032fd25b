import type { BusResolvers, CorridorResolvers, GeneratorResolvers } from '../generated/resolvers.js';

const id = ({ networkId, position }: { networkId: number; position: number }): string => `${networkId}-${position}`;

export const Bus: BusResolvers = { id };

export const Generator: GeneratorResolvers = {
  id,
  bus: ({ networkId, bus }, _, { load }) => load.bus.get(networkId, bus),
};

export const Corridor: CorridorResolvers = {
  id,
  fromBus: ({ networkId, fromBus }, _, { load }) => load.bus.get(networkId, fromBus),
  toBus: ({ networkId, toBus }, _, { load }) => load.bus.get(networkId, toBus),
};
