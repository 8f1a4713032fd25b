import type { CorridorFlow, Flows } from '../../grid/flows.js';
import type { FailureReason } from '../../grid/objective.js';
import type { Imported } from '../read.js';

type BusId = number | string;
type Power = 'pFromMw' | 'qFromMvar' | 'pToMw' | 'qToMvar';

/** A power flow in the terms of the files it was read from: a list for each quantity, in the files' order. */
export interface FlowReport {
  converged: boolean;
  /** Only if it did not converge. Every result is then null. */
  failure?: FailureReason;
  iterations: number;
  /** Only if buses are cut off with power to serve. Their voltage is 0. */
  unservedMw?: number;
  buses: { id: BusId[] } & Record<'vm' | 'vaDeg', (number | null)[]>;
  branches: Record<'from' | 'to', BusId[]> & Record<Power, (number | null)[]>;
  /** Only if the network has HVDC links. */
  links?: FlowReport['branches'];
}

/** Identical parallel branches share their corridor's flow equally. */
export function flowReport({ network, branches }: Imported, flows: Flows): FlowReport {
  const { converged, failure, iterations, unservedMw } = flows;
  const numbered = network.buses.every(({ key }) => /^(0|[1-9]\d{0,14})$/.test(key));
  const id = network.buses.map(({ key }) => (numbered ? Number(key) : key));
  const power = (field: Power): (number | null)[] =>
    branches.map(({ corridor, whole }) => {
      const flow: CorridorFlow | undefined = flows.corridors[corridor];
      return flow ? flow[field] / (whole ? 1 : flow.circuits || 1) : null;
    });
  const { links = [] } = network;
  const carried = (field: Power): (number | null)[] => links.map((_, link) => flows.links[link]?.[field] ?? null);
  return {
    converged,
    ...(failure && { failure }),
    iterations,
    ...(converged && unservedMw > 0 && { unservedMw }),
    buses: {
      id,
      vm: id.map((_, bus) => flows.buses[bus]?.vmPu ?? null),
      vaDeg: id.map((_, bus) => flows.buses[bus]?.vaDeg ?? null),
    },
    branches: {
      from: branches.map(({ corridor }) => id[network.corridors[corridor].fromBus]),
      to: branches.map(({ corridor }) => id[network.corridors[corridor].toBus]),
      pFromMw: power('pFromMw'),
      qFromMvar: power('qFromMvar'),
      pToMw: power('pToMw'),
      qToMvar: power('qToMvar'),
    },
    ...(links.length > 0 && {
      links: {
        from: links.map(({ from }) => id[from.bus]),
        to: links.map(({ to }) => id[to.bus]),
        pFromMw: carried('pFromMw'),
        qFromMvar: carried('qFromMvar'),
        pToMw: carried('pToMw'),
        qToMvar: carried('qToMvar'),
      },
    }),
  };
}
