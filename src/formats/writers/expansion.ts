import { withDeviceUnits } from '../../grid/device-units.js';
import { corridorAt } from '../../grid/devices.js';
import type { Flows } from '../../grid/flows.js';
import type { Generator, Network } from '../../grid/network.js';
import { BALANCE_TOLERANCE_MW, VOLTAGE_TOLERANCE_PU } from '../../grid/objective.js';
import { applyPlan } from '../../grid/apply-plan.js';
import { referenceBuses, voltageSetpointsPu } from '../../grid/topology.js';
import type { InputFile } from '../files/open.js';
import { printable } from '../report.js';
import { type PlanInYear, planInService, yearOf } from './built.js';

/** A solution in one case. `flows` must be those of its `planInService`. */
export interface SolvedPlan extends PlanInYear {
  name: string;
  /** The names of the scenario and of the case that `flows` is of, such as `base` and `intact`. */
  scenario: string;
  case: string;
  /** The solution's verdict over all the cases of its run, of which this is only one. */
  feasible: boolean;
  /** With the scenario applied, but not the plan. */
  network: Network;
  flows: Flows;
  /** As `Imported.caseFile` had it. */
  caseFile?: InputFile | null;
}

/** What a case file holds, on one line. */
export function captionOf(solution: SolvedPlan): string {
  const { name, scenario, feasible } = solution;
  const year = yearOf(solution);
  const asOf = year === null ? '' : `; year ${year}`;
  return printable(
    `Expanded by Gridwright: ${name}; scenario ${scenario}; case ${solution.case}; feasible=${Number(feasible)}${asOf}`,
  );
}

/** Each bus's solved voltage. Undefined where it has none, as under a model that leaves every voltage at 1 pu. */
export function solvedVoltages({ flows }: SolvedPlan): (number | undefined)[] {
  const hasVoltages = flows.converged && flows.buses.some(({ energized, vmPu }) => energized && vmPu !== 1);
  return hasVoltages ? flows.buses.map(({ energized, vmPu }) => (energized ? vmPu : undefined)) : [];
}

/**
 * The network with the plan built up to its year, and with all that the solution moved, so that a plain power flow gives its voltages.
 * `withResults` adds what that power flow would find anyway: the voltages, the Mvar and the reference's MW.
 */
export function expandedNetwork(solution: SolvedPlan, withResults = true): Network {
  const { network, flows } = solution;
  const built = applyPlan(network, planInService(solution));
  const references = new Set(referenceBuses(network));
  const buses = built.buses.map((bus, position) => ({ ...bus, reference: references.has(position) }));
  if (!flows.converged) return { ...built, buses };

  const corridors = [...built.corridors];
  for (const changer of network.tapChangers ?? []) {
    const position = flows.corridors[changer.corridor][changer.regulates === 'MW' ? 'shiftDeg' : 'tap'];
    corridors[changer.corridor] = corridorAt(corridors[changer.corridor], changer, position);
  }
  // The shunts of one bus take up what it gained in turn, each within its range.
  const gained = flows.buses.map(({ switchedMvar }) => switchedMvar);
  const switchedShunts = network.switchedShunts?.map((shunt) => {
    const { bus, initialMvar, stepsMvar } = shunt;
    const [least, most] = [Math.min(initialMvar, stepsMvar[0]), Math.max(initialMvar, stepsMvar.at(-1)!)];
    const mvar = Math.min(most, Math.max(least, initialMvar + gained[bus]));
    gained[bus] -= mvar - initialMvar;
    return { ...shunt, initialMvar: mvar };
  });
  flows.buses.forEach(({ energized, vmPu, vaDeg, switchedMvar }, bus) => {
    buses[bus].bsMvar += switchedMvar;
    if (energized && withResults) Object.assign(buses[bus], { vmPu, vaDeg });
  });
  return { ...built, buses, corridors, switchedShunts, generators: solvedUnits(solution, references, withResults) };
}

function solvedUnits(solution: SolvedPlan, references: Set<number>, withResults: boolean): Generator[] {
  const { network, flows } = solution;
  const voltages = solvedVoltages(solution);
  const setpoints = voltageSetpointsPu(withDeviceUnits(network));
  const isLive = (unit: Generator): boolean => unit.inService && flows.buses[unit.bus].energized;
  const hasMoved = network.generators.map(
    (unit, position) =>
      isLive(unit) && Math.abs(flows.generators[position].pgMw - unit.pgMw) > BALANCE_TOLERANCE_MW / 100,
  );
  const isShared = network.generators.some(({ bus }, position) => hasMoved[position] && !references.has(bus));
  return network.generators.map((unit, position) => {
    if (!isLive(unit)) return unit;
    const solved = { ...unit };
    const { pgMw, qgMvar } = flows.generators[position];
    if (withResults || (isShared && hasMoved[position])) solved.pgMw = pgMw;
    if (withResults && unit.regulating) solved.qgMvar = qgMvar;
    // Under criteria a reference bus may be at a reactive limit, which a plain power flow does not give it.
    const vmPu = references.has(unit.bus) && unit.regulating ? voltages[unit.bus] : undefined;
    if (vmPu && Math.abs(vmPu - setpoints[unit.bus]) > VOLTAGE_TOLERANCE_PU) {
      Object.assign(solved, { vsetPu: vmPu, regulatedBus: null });
    }
    return solved;
  });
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
