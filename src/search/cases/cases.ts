import type { CaseKind } from '../../grid/criteria.js';
import { InputError } from '../../grid/fault.js';
import { circuitOutage, NO_OUTAGE, type Outage } from '../../grid/in-service.js';
import type { CaseName } from '../../grid/limit-check.js';
import type { Bus, Network } from '../../grid/network.js';
import { rulesOf } from '../../grid/rules.js';
import { INTACT } from '../../simulation/simulator.js';
import type { Case, Problem } from '../problem.js';

/** A case with what it takes out. */
export interface OutageCase extends Required<Case> {
  /** Its position among all the cases of its problem. -1 for one that was made alone. */
  number: number;
  lost: Outage;
  waived: boolean;
}

const ALONE = { number: -1, waived: false };

/** Whether a bus is within voltage levels and areas. One of unknown level is within any levels. */
export function busWithin(bus: Bus, minKv: number | null, maxKv: number | null, areas: string[] | null): boolean {
  const { baseKv, area } = bus;
  const atLevel = baseKv === null || (baseKv >= (minKv ?? 0) && baseKv <= (maxKv ?? Infinity));
  return atLevel && (areas === null || areas.includes(area!));
}

/** Each scenario intact, and then with each contingency in turn. Some may find nothing to take out under a plan. */
export function casesOf({ network, scenarios, settings }: Omit<Problem, 'simulator'>): OutageCase[] {
  const { contingencies, outages, waivers, outageMinKv, outageMaxKv, outageAreas } = rulesOf(settings);
  const { buses, corridors, generators } = network;
  const [listed, waived] = [outages && new Set(outages), new Set(waivers)];
  const inScope = (bus: number): boolean => busWithin(buses[bus], outageMinKv, outageMaxKv, outageAreas);
  const taken = {
    CIRCUITS: [...corridors.keys()].filter(
      (k) => (listed?.has(corridors[k].key) ?? true) && (inScope(corridors[k].fromBus) || inScope(corridors[k].toBus)),
    ),
    // A unit sits at the low side of its transformer, so its voltage level says nothing of its size.
    GENERATORS: [...generators.keys()].filter((k) => busWithin(buses[generators[k].bus], null, null, outageAreas)),
    LISTED: [...(network.contingencies ?? []).keys()],
  };
  const kinds = (['CIRCUITS', 'GENERATORS', 'LISTED'] as const).filter((kind) => contingencies.includes(kind));
  return [
    outageOf(network, 'INTACT', 0),
    ...kinds.flatMap((kind) => taken[kind].map((k) => outageOf(network, kind, k))),
  ]
    .map((one) => ({ ...one, waived: waived.has(one.contingency!) }))
    .flatMap((one) => scenarios.map((_, scenario) => ({ scenario, ...one })))
    .map((one, number) => ({ ...one, number }));
}

export function intactCase(scenario: number): OutageCase {
  return { scenario, outage: INTACT, kind: 'INTACT', contingency: null, lost: NO_OUTAGE, ...ALONE };
}

/** The case that a caller names, whether or not the settings hold it. Throws an `InputError` if there is none. */
export function findCase(network: Network, { scenario, outage, kind, contingency }: Case): OutageCase {
  if (outage >= 0) return { scenario, ...outageOf(network, 'CIRCUITS', outage), ...ALONE };
  if (!kind || kind === 'INTACT') return intactCase(scenario);
  const { corridors, generators, contingencies = [] } = network;
  const elements: { key: string }[] = { CIRCUITS: corridors, GENERATORS: generators, LISTED: contingencies }[kind];
  const position = elements.findIndex(({ key }) => key === contingency);
  if (position >= 0) return { scenario, ...outageOf(network, kind, position), ...ALONE };
  const noun = { CIRCUITS: 'corridor', GENERATORS: 'generator', LISTED: 'contingency' }[kind];
  throw new InputError([{ message: `The network has no ${noun} "${contingency}".`, field: ['contingency'] }]);
}

export function caseNameOf({ scenario, kind, contingency }: CaseName): CaseName {
  return { scenario, kind, contingency };
}

function outageOf(
  network: Network,
  kind: CaseKind,
  position: number,
): Omit<OutageCase, 'scenario' | keyof typeof ALONE> {
  switch (kind) {
    case 'INTACT':
      return { outage: INTACT, kind, contingency: null, lost: NO_OUTAGE };
    case 'CIRCUITS':
      return { outage: position, kind, contingency: network.corridors[position].key, lost: circuitOutage(position) };
    case 'GENERATORS': {
      const lost = { ...NO_OUTAGE, generators: [position] };
      return { outage: INTACT, kind, contingency: network.generators[position].key, lost };
    }
    case 'LISTED': {
      const lost = network.contingencies![position];
      return { outage: INTACT, kind, contingency: lost.key, lost };
    }
  }
}
