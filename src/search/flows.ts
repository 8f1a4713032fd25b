import { demandAt } from '../grid/demand.js';
import { isDevice } from '../grid/device-units.js';
import { InputError } from '../grid/fault.js';
import type { BusFlow, CorridorFlow, Flows, GeneratorFlow } from '../grid/flows.js';
import type { Generator } from '../grid/network.js';
import type { Plan } from '../grid/plan.js';
import type { Converged } from '../simulation/simulator.js';
import { findCase } from './cases/cases.js';
import type { ScenarioSolver } from './cases/scenario-solver.js';
import { prepareCases } from './cases/prepare.js';
import type { Case, Problem } from './problem.js';

/** Solves one case of a plan, cold, and reports on every element. */
export async function solveCase(problem: Problem, plan: Plan, which: Case): Promise<Flows> {
  const current = findCase(problem.network, which);
  if (!problem.settings.criteria && current.lost.generators.length + current.lost.buses.length > 0) {
    const message = `The contingency "${current.contingency}" takes out a unit or a bus, and so needs criteria.`;
    throw new InputError([{ message, field: ['contingency'] }]);
  }
  const solver = (await prepareCases(problem, [current])).solvers[which.scenario];
  const flow = await solver.simulate(plan, current);
  const summary = { ...solver.measure(flow), iterations: flow.iterations };
  if (!flow.converged) return { ...summary, lossesMw: 0, lostLoadMw: 0, buses: [], corridors: [], ...byKind([], []) };

  const corridors = solver.network.corridors.map((_, corridor) => corridorFlow(solver, flow, corridor));
  const buses = solver.network.buses.map((_, bus) => busFlow(solver, flow, bus));
  const lossesMw = corridors.reduce((sum, { pFromMw, pToMw }) => sum + pFromMw + pToMw, 0);
  const { lostLoadMw } = solver.supply;
  const units = byKind(solver.network.generators, generatorFlows(solver, flow, buses));
  return { ...summary, lossesMw, lostLoadMw, buses, corridors, ...units };
}

/** Parts the outputs of the network's own units from those that stand for converters and compensators. */
function byKind(units: Generator[], outputs: GeneratorFlow[]): Pick<Flows, 'generators' | 'links' | 'compensators'> {
  const of = (wanted: (unit: Generator) => boolean): GeneratorFlow[] => outputs.filter((_, k) => wanted(units[k]));
  const ends = of((unit) => isDevice(unit) && unit.link !== null);
  return {
    generators: of((unit) => !isDevice(unit)),
    links: Array.from({ length: ends.length / 2 }, (_, link) => {
      const [from, to] = [ends[2 * link], ends[2 * link + 1]];
      return { pFromMw: 0 - from.pgMw, qFromMvar: 0 - from.qgMvar, pToMw: 0 - to.pgMw, qToMvar: 0 - to.qgMvar };
    }),
    compensators: of((unit) => isDevice(unit) && unit.link === null).map(({ qgMvar }) => ({ qMvar: qgMvar })),
  };
}

function corridorFlow(solver: ScenarioSolver, flow: Converged, corridor: number): CorridorFlow {
  const circuits = solver.circuits[corridor];
  const rated = Number.isFinite(solver.nameplateMva(corridor));
  return {
    circuits,
    tap: flow.moved?.tap[corridor] ?? solver.network.corridors[corridor].tap,
    shiftDeg: flow.moved?.shiftDeg[corridor] ?? solver.network.corridors[corridor].shiftDeg,
    pFromMw: flow.pFromMw[corridor] + 0,
    qFromMvar: flow.qFromMvar[corridor] + 0,
    pToMw: flow.pToMw[corridor] + 0,
    qToMvar: flow.qToMvar[corridor] + 0,
    flowMva: solver.flowMva[corridor],
    capacityMva: rated ? circuits * solver.nameplateMva(corridor) : null,
    loading: rated && circuits > 0 ? solver.loading(corridor) : null,
    monitored: solver.limits.monitoredCorridors[corridor] === 1,
    overloadMva: solver.overloadMva(corridor),
  };
}

/** A bus generates what its corridors, demand and shunts take. */
export function generationMw({ network, incident }: ScenarioSolver, flow: Converged, bus: number): number {
  let pgMw = demandAt(network.buses[bus], flow.vmPu[bus]).pMw + network.buses[bus].gsMw * flow.vmPu[bus] ** 2;
  for (const k of incident[bus]) pgMw += (network.corridors[k].fromBus === bus ? flow.pFromMw : flow.pToMw)[k];
  return pgMw;
}

function busFlow(solver: ScenarioSolver, flow: Converged, position: number): BusFlow {
  const { buses, corridors } = solver.network;
  const bus = buses[position];
  const vmPu = flow.vmPu[position];
  const energized = vmPu !== 0;
  const switchedMvar = flow.moved?.switchedMvar[position] ?? 0;
  let qgMvar =
    demandAt(bus, vmPu).qMvar - (bus.bsMvar + solver.inService.addedMvar[position] + switchedMvar) * vmPu ** 2;
  for (const corridor of solver.incident[position]) {
    qgMvar += (corridors[corridor].fromBus === position ? flow.qFromMvar : flow.qToMvar)[corridor];
  }
  // Rounding keeps the solver's residual from showing as generation at a load bus.
  const tidy = (value: number): number => (energized ? Math.round(value * 1e5) / 1e5 + 0 : 0);
  return {
    energized,
    switchedMvar,
    vmPu,
    vaDeg: energized ? (flow.vaRad[position] * 180) / Math.PI : 0,
    pgMw: tidy(generationMw(solver, flow, position)),
    qgMvar: solver.simulator.modelsVoltage ? tidy(qgMvar) : 0,
    unservedMw: solver.supply.unservedMw(flow, position),
    voltageDepressionPu: solver.depressionPu(flow, position),
    voltageExcessPu: solver.excessPu(flow, position),
  };
}

/** As in MATPOWER: a slack bus's first unit takes the imbalance, and units share reactive power by their ranges. */
function generatorFlows(
  { network, simulator, inService }: ScenarioSolver,
  flow: Converged,
  buses: BusFlow[],
): GeneratorFlow[] {
  const references = new Set(inService.references.map(({ bus }) => bus));
  const flows = new Map<Generator, GeneratorFlow>();
  const unitsByBus = new Map<number, Generator[]>();
  for (const [k, unit] of network.generators.entries()) {
    if (!unit.inService || !buses[unit.bus].energized || inService.lostGenerators.includes(k)) continue;
    const qgMvar = unit.regulating || !simulator.modelsVoltage ? 0 : unit.qgMvar;
    flows.set(unit, { pgMw: flow.pgMw?.[k] ?? unit.pgMw, qgMvar });
    unitsByBus.set(unit.bus, [...(unitsByBus.get(unit.bus) ?? []), unit]);
  }
  for (const [bus, units] of unitsByBus) {
    const rest = (field: keyof GeneratorFlow): number =>
      buses[bus][field] - sum(units, (unit) => flows.get(unit)![field]);
    if (references.has(bus)) flows.get(units[0])!.pgMw += rest('pgMw');
    const regulating = units.filter((unit) => unit.regulating && simulator.modelsVoltage);
    shareReactive(regulating, rest('qgMvar')).forEach((mvar, k) => (flows.get(regulating[k])!.qgMvar = mvar));
  }
  return network.generators.map((unit) => flows.get(unit) ?? { pgMw: 0, qgMvar: 0 });
}

function shareReactive(units: Generator[], totalMvar: number): number[] {
  // An open limit stands in as one that is wide enough never to bind.
  const wide = Math.abs(totalMvar) + sum(units, (unit) => Math.abs(unit.qminMvar ?? 0) + Math.abs(unit.qmaxMvar ?? 0));
  const low = (unit: Generator): number => unit.qminMvar ?? -wide;
  const range = (unit: Generator): number => (unit.qmaxMvar ?? wide) - low(unit);
  const totalRange = sum(units, range);
  const above = totalMvar - sum(units, low);
  return units.map((unit) => low(unit) + above * (totalRange > 0 ? range(unit) / totalRange : 1 / units.length));
}

function sum<T>(items: T[], value: (item: T) => number): number {
  return items.reduce((total, item) => total + value(item), 0);
}
