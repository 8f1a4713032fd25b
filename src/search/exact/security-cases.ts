// The cases of a run without criteria. All power must stay connected, so what each bus injects is known beforehand, or
// is chosen by the model.
import { InService } from '../../grid/in-service.js';
import type { Network } from '../../grid/network.js';
import { scenarioWeights } from '../../grid/operating-cost.js';
import { emptyPlan } from '../../grid/plan.js';
import { rulesOf } from '../../grid/rules.js';
import { isDevice, withDeviceUnits } from '../../grid/device-units.js';
import { applyScenario } from '../../grid/scenario.js';
import { referenceBuses } from '../../grid/topology.js';
import type { OutageCase } from '../cases/cases.js';
import { Limits } from '../cases/limits.js';
import type { Problem } from '../problem.js';
import { CaseFlows, flowBound, type Grid } from './case-flows.js';
import { distances } from './distances.js';
import { Outputs } from './outputs.js';
import type { IntegerProgram, Range, Term } from './program.js';

/** What it gives, and `builtIn`, are by scenario. */
export function addSecurityCases(
  program: IntegerProgram,
  builtIn: number[][][],
  problem: Problem,
  cases: OutageCase[],
): Outputs[] {
  const rules = rulesOf(problem.settings);
  const weights = scenarioWeights(problem);
  const scenarios = problem.scenarios.map((scenario, k) => {
    const built = builtIn[k];
    const network = withDeviceUnits({ ...applyScenario(problem.network, scenario), compensators: [] });
    const [inService, limits] = [new InService(network, rules), new Limits(network, rules, false)];
    const dispatch = new Outputs(program, network, problem.settings, weights[k]);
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
    addCase(grid, dispatch, new CaseFlows(grid, lost, ratingMva, optional, grid.references), kind === 'INTACT');
  }
  return scenarios.map(({ dispatch }) => dispatch);
}

/** More than all the power that is injected or drawn. */
function transferMw({ buses }: Network, { netMw }: Outputs): number {
  const atBus = ([least, most]: Range): number => Math.max(-least, least === most ? most : Math.max(least, 0));
  return buses.reduce((sum, bus, k) => sum + (Math.abs(bus.gsMw) + atBus(netMw[k])), 1);
}

function addCase(grid: Grid, dispatch: Outputs, flows: CaseFlows, intact: boolean): void {
  const { program, network, incident, references } = grid;
  const { buses, corridors } = network;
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

  buses.forEach(({ inService, pdMw, gsMw }, bus) => {
    if (!inService) return;
    const isSlack = references.includes(bus) && takesWhatIsLeft(grid, dispatch, flows, bus, intact);
    if (isSlack) return;
    const [least, most] = dispatch.netMw[bus];
    const powered = least > 1e-9 || most < -1e-9;
    // Conductance draws nothing at a bus that stays dead.
    const drawn = reach.has(bus) || powered ? [gsMw] : [0, gsMw];
    program.require(
      pdMw + Math.min(...drawn),
      [...flows.inflow[bus], ...dispatch.atBus[bus]],
      pdMw + Math.max(...drawn),
    );
    if (reach.has(bus)) return;
    if (powered || least === most) return program.require(Number(powered), supply[bus], Number(powered));
    // Whether it has power is up to the dispatch, and it may have some only if the commodity reaches it.
    const reached = program.continuous(0, 1);
    program.require(0, [...supply[bus], [reached, -1]], 0);
    program.requireUnless(pdMw, dispatch.atBus[bus], pdMw, [reached]);
  });
}

/**
 * Whether a reference bus makes up any imbalance. Under ECONOMIC it does so in the intact network only where no unit is
 * sure to be connected to it. With one reference, a contingency leaves it no choice either way.
 */
function takesWhatIsLeft(
  { network, incident }: Grid,
  dispatch: Outputs,
  flows: CaseFlows,
  bus: number,
  intact: boolean,
): boolean {
  if (!dispatch.priced) return !dispatch.movable || !network.generators.some((unit) => unit.bus === bus);
  if (!intact) return true;
  const island = distances(network, incident, flows.standing, [bus]);
  return !network.generators.some((unit) => unit.inService && !isDevice(unit) && island.has(unit.bus));
}
