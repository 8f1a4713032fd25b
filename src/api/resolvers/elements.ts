import type {
  BusResolvers,
  ContingencyResolvers,
  CorridorResolvers,
  GeneratorResolvers,
} from '../generated/resolvers.js';
import type { Loaders } from '../loaders.js';
import type * as Model from '../models.js';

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

async function lost<Row>(
  { networkId, position }: Model.Contingency,
  kind: 'corridor' | 'generator' | 'bus',
  load: Loaders,
  get: (networkId: number, position: number) => Promise<Row>,
): Promise<Row[]> {
  const elements = await load.contingencyElements(networkId, position);
  return Promise.all(elements.flatMap((element) => element[kind] ?? []).map((at) => get(networkId, at)));
}

export const Contingency: ContingencyResolvers = {
  id,
  corridors: (contingency, _, { load }) => lost(contingency, 'corridor', load, load.corridor.get),
  generators: (contingency, _, { load }) => lost(contingency, 'generator', load, load.generator.get),
  buses: (contingency, _, { load }) => lost(contingency, 'bus', load, load.bus.get),
};
