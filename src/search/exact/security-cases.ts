// The cases of a run without criteria. All power must stay connected, so what each bus injects is known beforehand, or
// is chosen by the model under redispatch.
import { InService } from '../../grid/in-service.js';
import type { Generator, Network } from '../../grid/network.js';
import { emptyPlan } from '../../grid/plan.js';
import { rulesOf } from '../../grid/rules.js';
import { withDeviceUnits } from '../../grid/device-units.js';
import { applyScenario } from '../../grid/scenario.js';
import { referenceBuses } from '../../grid/topology.js';
import type { OutageCase } from '../cases/cases.js';
import { Limits } from '../cases/limits.js';
import type { Problem } from '../problem.js';
import { CaseFlows, flowBound, type Grid } from './case-flows.js';
import { distances } from './distances.js';
import type { IntegerProgram, Term } from './program.js';

/** What a scenario's units produce in all its cases. */
interface Dispatch {
  movable: boolean;
  /** By generator: the column of its MW. */
  output: number[];
  /** By bus: the least and the most that generation less demand can be. */
  least: number[];
  most: number[];
}

/** Gives the columns of the generators' MW. They, and `builtIn`, are by scenario. */
export function addSecurityCases(
  program: IntegerProgram,
  builtIn: number[][][],
  problem: Problem,
  cases: OutageCase[],
): number[][] {
  const rules = rulesOf(problem.settings);
  const scenarios = problem.scenarios.map((scenario, k) => {
    const built = builtIn[k];
    const network = withDeviceUnits({ ...applyScenario(problem.network, scenario), compensators: [] });
    const [inService, limits] = [new InService(network, rules), new Limits(network, rules, false)];
    const dispatch = addDispatch(program, network, problem.settings.redispatch);
    const references = referenceBuses(network);
    const unlimitedMw = flowBound(network, built, references, transferMw(network, dispatch));
    const { incident } = inService;
    const grid = { program, built, network, incident, references, intactMva: limits.intact.ratingMva, unlimitedMw };
    return { grid, dispatch, inService, limits };
  });
  const unexpanded = emptyPlan(problem.network);
  for (const { scenario, kind, lost } of cases) {
    const { grid, dispatch, inService, limits } = scenarios[scenario];
    const { ratingMva } = kind === 'INTACT' ? limits.intact : limits.contingency;
    const optional = kind !== 'INTACT' && !inService.affects(unexpanded, lost);
    addCase(grid, dispatch, new CaseFlows(grid, lost, ratingMva, optional, grid.references));
  }
  return scenarios.map(({ dispatch }) => dispatch.output.slice(0, problem.network.generators.length));
}

function addDispatch(program: IntegerProgram, { buses, generators }: Network, movable: boolean): Dispatch {
  const range = ({ pgMw, pminMw, pmaxMw }: Generator): [number, number] =>
    movable ? [pminMw ?? Math.min(0, pgMw, pmaxMw ?? 0), pmaxMw ?? Infinity] : [pgMw, pgMw];
  const least = buses.map((bus) => (bus.inService ? -bus.pdMw : 0));
  const most = [...least];
  const output = generators.map((unit) => {
    const [lower, upper] = unit.inService && buses[unit.bus].inService ? range(unit) : [0, 0];
    least[unit.bus] += lower;
    most[unit.bus] += upper;
    return program.continuous(lower, upper);
  });
  return { movable, output, least, most };
}

/** More than all the power that is injected or drawn. */
function transferMw({ buses }: Network, { least, most }: Dispatch): number {
  const atBus = (k: number): number => Math.max(-least[k], least[k] === most[k] ? most[k] : Math.max(least[k], 0));
  return buses.reduce((sum, bus, k) => sum + (Math.abs(bus.gsMw) + atBus(k)), 1);
}

function addCase({ program, network, incident, references }: Grid, dispatch: Dispatch, flows: CaseFlows): void {
  const { buses, corridors, generators } = network;
  const reach = distances(network, incident, flows.standing, references);
  const supply = buses.map((): Term[] => []);
  corridors.forEach(({ fromBus, toBus }, k) => {
    if (!flows.addCorridor(k) || (reach.has(fromBus) && reach.has(toBus))) return;
    // A second, imaginary commodity reaches every cut-off bus with power: a balanced island would still be unserved.
    const { existing, candidates } = flows.circuits[k];
    const cutOff = buses.length - reach.size;
    const token = program.continuous(-cutOff, cutOff);
    supply[fromBus].push([token, -1]);
    supply[toBus].push([token, 1]);
    for (const sign of existing > 0 ? [] : [1, -1])
      program.require(
        -Infinity,
        [
          [token, sign],
          [candidates[0], -cutOff],
        ],
        0,
      );
  });

  generators.forEach((unit, k) => flows.inflow[unit.bus].push([dispatch.output[k], 1]));
  buses.forEach(({ inService, pdMw, gsMw }, bus) => {
    const dispatched = dispatch.movable && generators.some((unit) => unit.bus === bus);
    if (!inService || (references.includes(bus) && !dispatched)) return;
    const powered = dispatch.least[bus] > 1e-9 || dispatch.most[bus] < -1e-9;
    // Conductance draws nothing at a bus that stays dead.
    const drawn = reach.has(bus) || powered ? [gsMw] : [0, gsMw];
    program.require(pdMw + Math.min(...drawn), flows.inflow[bus], pdMw + Math.max(...drawn));
    if (!reach.has(bus)) program.require(Number(powered), supply[bus], Number(powered));
  });
}
