import { converterOf } from '../../store/networks/devices.js';
import { costCurveOf } from '../../store/networks/networks.js';
import type {
  BusResolvers,
  CompensatorResolvers,
  ContingencyResolvers,
  ConverterResolvers,
  CorridorResolvers,
  GeneratorResolvers,
  LinkResolvers,
  ProjectResolvers,
  SwitchedShuntResolvers,
  TapChangerResolvers,
  WorkResolvers,
} from '../generated/resolvers.js';
import type { Loaders } from '../loaders.js';
import type * as Model from '../models.js';
import type { RequestContext } from '../request.js';

const id = ({ networkId, position }: { networkId: number; position: number }): string => `${networkId}-${position}`;

export const Bus: BusResolvers = { id };

/** A resolver for a field that holds the position of a bus. */
const busAt =
  <Field extends string>(field: Field) =>
  (element: Record<Field | 'networkId', number>, _: unknown, { load }: RequestContext): Promise<Model.Bus> =>
    load.bus.get(element.networkId, element[field]);

const regulatedBus = (
  element: { networkId: number; regulatedBus: number | null },
  _: unknown,
  { load }: RequestContext,
): Promise<Model.Bus> | null =>
  element.regulatedBus === null ? null : load.bus.get(element.networkId, element.regulatedBus);

export const Generator: GeneratorResolvers = { id, bus: busAt('bus'), regulatedBus, costCurve: costCurveOf };

export const Link: LinkResolvers = {
  id,
  from: (link) => ({ ...converterOf(link, 'from'), networkId: link.networkId }),
  to: (link) => ({ ...converterOf(link, 'to'), networkId: link.networkId }),
};

export const Converter: ConverterResolvers = { bus: busAt('bus'), regulatedBus };

export const Compensator: CompensatorResolvers = { id, bus: busAt('bus'), regulatedBus };

export const SwitchedShunt: SwitchedShuntResolvers = { id, bus: busAt('bus'), regulatedBus: busAt('regulatedBus') };

export const TapChanger: TapChangerResolvers = {
  id,
  corridor: ({ networkId, corridor }, _, { load }) => load.corridor.get(networkId, corridor),
  regulatedBus,
};

export const Corridor: CorridorResolvers = {
  id,
  fromBus: busAt('fromBus'),
  toBus: busAt('toBus'),
};

async function lost<Row>(
  { networkId, position }: Model.Contingency,
  kind: 'corridor' | 'generator' | 'bus' | 'link',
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
  links: (contingency, _, { load }) => lost(contingency, 'link', load, load.link.get),
};

export const Project: ProjectResolvers = {
  id,
  works: ({ networkId, position }, _, { load }) => load.works(networkId, position),
  requires: ({ networkId, requires }, _, { load }) =>
    Promise.all(requires.map((position) => load.project.get(networkId, position))),
};

export const Work: WorkResolvers = {
  corridor: ({ networkId, corridor }, _, { load }) => load.corridor.find(networkId, corridor),
  bus: ({ networkId, bus }, _, { load }) => load.bus.find(networkId, bus),
};
