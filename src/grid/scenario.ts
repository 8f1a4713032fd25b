import type { Bus, Corridor, Generator, Network } from './network.js';
import type { Work } from './projects.js';

/** Values that replace those of the element at `position`. A null keeps the network's. */
type Override<T, Field extends keyof T> = { position: number } & { [F in Field]?: T[F] | null };

export type BusOverride = Override<Bus, 'inService' | 'pdMw' | 'qdMvar' | 'vminPu' | 'vmaxPu'>;
export type GeneratorOverride = Override<
  Generator,
  'inService' | 'pgMw' | 'qgMvar' | 'pminMw' | 'pmaxMw' | 'qminMvar' | 'qmaxMvar' | 'vsetPu'
>;
export type CorridorOverride = Override<Corridor, 'inService' | 'ratingMva'>;

export interface AreaScale {
  area: string;
  /** Multiplies the area's demand, on top of the scenario's own `demandScale`. */
  demandScale: number;
}

/** An operating condition of a network. Scales apply to the network's values; an override is final. */
export interface Scenario {
  name: string;
  /** It sees all that a plan has in service by this year. In a run with years, one without counts in the first. */
  year?: number | null;
  /** How many hours of its year it stands for, which weighs its operating cost. 1 by default. */
  hours?: number;
  /** Multiplies active and reactive demand. */
  demandScale: number;
  /** Multiplies each generator's active power. */
  generationScale: number;
  ratingScale: number;
  areas: AreaScale[];
  buses: BusOverride[];
  generators: GeneratorOverride[];
  corridors: CorridorOverride[];
}

/** A scenario that changes only what is given. */
export function makeScenario(given: Pick<Scenario, 'name'> & Partial<Scenario>): Scenario {
  return {
    name: given.name,
    year: given.year ?? null,
    hours: given.hours ?? 1,
    demandScale: given.demandScale ?? 1,
    generationScale: given.generationScale ?? 1,
    ratingScale: given.ratingScale ?? 1,
    areas: given.areas ?? [],
    buses: given.buses ?? [],
    generators: given.generators ?? [],
    corridors: given.corridors ?? [],
  };
}

/** The network as it stands in a scenario. Every element keeps its position. */
export function applyScenario(network: Network, scenario: Scenario): Network {
  const demandScale = demandScaleOf(scenario);
  const buses = network.buses.map((bus) => ({
    ...bus,
    pdMw: bus.pdMw * demandScale(bus),
    qdMvar: bus.qdMvar * demandScale(bus),
  }));
  const generators = network.generators.map((unit) => ({ ...unit, pgMw: unit.pgMw * scenario.generationScale }));
  const corridors = network.corridors.map((corridor) => ({
    ...corridor,
    ratingMva: times(corridor.ratingMva, scenario.ratingScale),
  }));
  for (const { position, ...values } of scenario.buses) assignGiven(buses[position], values);
  for (const { position, ...values } of scenario.generators) assignGiven(generators[position], values);
  const givenMvar = new Set(scenario.generators.flatMap(({ position, qgMvar }) => (qgMvar == null ? [] : position)));
  generators.forEach((unit, position) => {
    if (unit.mvarPerMw != null && !givenMvar.has(position)) unit.qgMvar = unit.mvarPerMw * unit.pgMw;
  });
  for (const { position, ...values } of scenario.corridors) assignGiven(corridors[position], values);
  corridors.forEach((corridor, position) => {
    corridor.emergencyRatingMva = emergencyRatingOf(network.corridors[position], corridor.ratingMva, scenario);
    if (corridor.ratingMva === 0) corridor.ratingMva = null;
  });
  const projects = network.projects?.map((project) => ({
    ...project,
    works: project.works.map((work) => workIn(work, network.corridors, corridors, scenario)),
  }));
  return { ...network, buses, generators, corridors, ...(projects && { projects }) };
}

/** An uprate's ratings change in the proportion that the scenario changes its corridor's in. */
function workIn(work: Work, originals: Corridor[], corridors: Corridor[], { ratingScale }: Scenario): Work {
  if (work.action !== 'UPRATE') return work;
  const [before, after] = [originals[work.corridor].ratingMva, corridors[work.corridor].ratingMva];
  const scale = before ? (after ?? 0) / before : ratingScale;
  const [ratingMva, emergencyRatingMva] = [work.ratingMva, work.emergencyRatingMva].map(
    (mva) => times(mva, scale) || null,
  );
  return { ...work, ratingMva, emergencyRatingMva };
}

/** An emergency rating keeps its proportion to the normal one, which the scenario makes `ratingMva`. */
function emergencyRatingOf(original: Corridor, ratingMva: number | null, scenario: Scenario): number | null {
  if (ratingMva === null) return times(original.emergencyRatingMva, scenario.ratingScale);
  return (original.ratingMva && times(original.emergencyRatingMva, ratingMva / original.ratingMva)) || null;
}

/** One scenario that has the effect of `parent` followed by `change`, under the name of `change`, for the parent's hours. */
export function deriveScenario(network: Network, parent: Scenario, change: Scenario): Scenario {
  const demandScale = demandScaleOf(change);
  const areas = new Map<string, number>();
  for (const scale of [...parent.areas, ...change.areas]) {
    areas.set(scale.area, (areas.get(scale.area) ?? 1) * scale.demandScale);
  }
  const buses = parent.buses.map((bus) => {
    const scale = demandScale(network.buses[bus.position]);
    return { ...bus, pdMw: times(bus.pdMw, scale), qdMvar: times(bus.qdMvar, scale) };
  });
  const generators = parent.generators.map((unit) => ({ ...unit, pgMw: times(unit.pgMw, change.generationScale) }));
  const corridors = parent.corridors.map((old) => ({ ...old, ratingMva: times(old.ratingMva, change.ratingScale) }));
  return {
    name: change.name,
    year: change.year ?? parent.year ?? null,
    hours: parent.hours ?? 1,
    demandScale: parent.demandScale * change.demandScale,
    generationScale: parent.generationScale * change.generationScale,
    ratingScale: parent.ratingScale * change.ratingScale,
    areas: [...areas].map(([area, scale]) => ({ area, demandScale: scale })),
    buses: merge<BusOverride>(buses, change.buses),
    generators: merge<GeneratorOverride>(generators, change.generators),
    corridors: merge<CorridorOverride>(corridors, change.corridors),
  };
}

/** What a scenario multiplies the demand of a bus by, unless it overrides that. */
export function demandScaleOf(scenario: Scenario): (bus: Bus) => number {
  const byArea = new Map<string | null, number>(scenario.areas.map((scale) => [scale.area, scale.demandScale]));
  return (bus) => scenario.demandScale * (byArea.get(bus.area) ?? 1);
}

function times(value: number | null | undefined, scale: number): number | null {
  return value == null ? null : value * scale;
}

function assignGiven<T extends object>(target: T, values: object): T {
  return Object.assign(target, Object.fromEntries(Object.entries(values).filter(([, value]) => value != null)));
}

function merge<T extends { position: number }>(earlier: T[], later: T[]): T[] {
  const merged = new Map(earlier.map((override) => [override.position, override]));
  for (const override of later) {
    merged.set(override.position, assignGiven({ ...(merged.get(override.position) ?? override) }, override));
  }
  return [...merged.values()].sort((a, b) => a.position - b.position);
}

/** The scenario with each generator at the MW that `dispatch` gives for its position. */
export function withDispatch(network: Network, scenario: Scenario, dispatch: readonly number[]): Scenario {
  const generators = dispatch.map((pgMw, position) => ({ position, pgMw }));
  return deriveScenario(network, scenario, makeScenario({ name: scenario.name, generators }));
}
