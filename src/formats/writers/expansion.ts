import type { Flows } from '../../grid/flows.js';
import { type Corridor, type Generator, makeGenerator, type Network } from '../../grid/network.js';
import { applyPlan, type Plan } from '../../grid/plan.js';
import { referenceBuses } from '../../grid/topology.js';
import { BUS_TYPE } from '../cases/row.js';

/** A solution in one scenario. */
export interface SolvedPlan {
  name: string;
  /** With the scenario applied, but not the plan. */
  network: Network;
  plan: Plan;
  flows: Flows;
}

/**
 * The network with the plan built, at its solved voltages and generation, so that a solver starts from the solution.
 */
export function expandedNetwork({ network, plan, flows }: SolvedPlan): Network {
  const { buses, generators, corridors, contingencies } = applyPlan(network, plan);
  const references = new Set(referenceBuses(network));
  const solved = (bus: number): boolean => flows.converged && flows.buses[bus].energized;
  return {
    corridors,
    contingencies,
    buses: buses.map((bus, position) => ({
      ...bus,
      reference: references.has(position),
      ...(solved(position) && { vmPu: flows.buses[position].vmPu, vaDeg: flows.buses[position].vaDeg }),
    })),
    generators: generators.map((unit, position) => {
      if (!unit.inService || !solved(unit.bus)) return unit;
      const { pgMw, qgMvar } = flows.generators[position];
      return { ...unit, pgMw, qgMvar: unit.regulating ? qgMvar : unit.qgMvar };
    }),
  };
}

/** The expanded network in the terms that MATPOWER and PSS/E share. The first four lists are by bus. */
export interface NumberedCase extends Network {
  numbers: number[];
  names: string[];
  areas: number[];
  types: number[];
  /** One for each circuit. */
  branches: { corridor: Corridor; isNew: boolean }[];
}

/**
 * Keys that are all whole numbers up to `highest` stay. Otherwise buses are numbered in order, and named by their
 * keys.
 */
export function numberedCase(solution: SolvedPlan, highest: number): NumberedCase {
  const network = expandedNetwork(solution);
  const { buses, corridors } = network;
  const keepsKeys = buses.every(({ key }) => isNumber(key, highest));
  const areaKeys = [...new Set(buses.map(({ area }) => area ?? '1'))];
  const keepsAreas = areaKeys.every((area) => isNumber(area, 9999));
  const areaNumbers = new Map(areaKeys.map((area, index) => [area, keepsAreas ? Number(area) : index + 1]));
  const { generators, regulated } = caseGenerators(network);
  return {
    buses,
    generators,
    corridors,
    numbers: buses.map(({ key }, position) => (keepsKeys ? Number(key) : position + 1)),
    names: buses.map(({ key, name }) => (keepsKeys ? (name ?? '') : [key, name].filter(Boolean).join(' '))),
    areas: buses.map(({ area }) => areaNumbers.get(area ?? '1')!),
    types: buses.map(({ inService, reference }, bus) => {
      if (!inService) return BUS_TYPE.isolated;
      return reference ? BUS_TYPE.reference : regulated.has(bus) ? BUS_TYPE.generator : BUS_TYPE.load;
    }),
    branches: corridors.flatMap((corridor, position) => {
      const existing = corridor.circuits - solution.plan[position];
      return Array.from({ length: corridor.circuits }, (_, index) => ({ corridor, isNew: index >= existing }));
    }),
  };
}

function isNumber(key: string, highest: number): boolean {
  return /^[1-9]\d*$/.test(key) && Number(key) <= highest;
}

/** In a case file a bus regulates with all its generators or with none, and a reference bus must have one. */
function caseGenerators({ buses, generators }: Network): { generators: Generator[]; regulated: Set<number> } {
  const live = generators.filter((unit) => unit.inService);
  const setpoints = new Map(live.filter((unit) => unit.regulating).map((unit) => [unit.bus, unit.vsetPu]));
  const generating = new Set(live.map((unit) => unit.bus));
  const sources: Generator[] = [];
  buses.forEach(({ reference, vmPu, key }, bus) => {
    if (!reference) return;
    if (!setpoints.has(bus)) setpoints.set(bus, vmPu);
    if (!generating.has(bus)) sources.push(makeGenerator({ key, bus, pgMw: 0, vsetPu: vmPu }));
  });
  const written = generators.map((unit) => {
    const vsetPu = setpoints.get(unit.bus);
    if (vsetPu === undefined || !unit.inService) return unit;
    return { ...unit, vsetPu, ...(!unit.regulating && { qminMvar: unit.qgMvar, qmaxMvar: unit.qgMvar }) };
  });
  return { generators: [...written, ...sources], regulated: new Set(setpoints.keys()) };
}

/** A name that is safe for a file, and valid for a MATLAB function. */
export function safeName(name: string): string {
  const words =
    name
      .normalize('NFKD')
      .replace(/\p{M}/gu, '')
      .match(/[A-Za-z\d]+/g) ?? [];
  const identifier = words.join('_');
  const isKeyword =
    /^(break|case|catch|classdef|continue|else|elseif|end|for|function|global|if|otherwise|parfor|persistent|return|spmd|switch|try|while)$/;
  return (/^[A-Za-z]/.test(identifier) && !isKeyword.test(identifier) ? identifier : `plan_${identifier}`).slice(0, 63);
}
