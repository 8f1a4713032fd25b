// The cases of a run under criteria. What each bus injects follows from a case's islands, and those may depend on the
// plan. So injections are columns, free within their ranges, and each split that is met fixes them for as long as a plan
// splits the network that way. The DC simulator says what they are, so that no rule of the criteria is stated twice.
import { outputRangeMw } from '../../grid/balance.js';
import type { CaseName } from '../../grid/limit-check.js';
import { BALANCE_TOLERANCE_MW, OVERLOAD_TOLERANCE_MVA } from '../../grid/objective.js';
import type { PlanRules } from '../../grid/plan-rules.js';
import { emptyPlan, type Plan } from '../../grid/plan.js';
import { referenceBuses } from '../../grid/topology.js';
import { intactCase, type OutageCase } from '../cases/cases.js';
import { type ScenarioSolver, contingencyKey } from '../cases/scenario-solver.js';
import { generationMw } from '../flows.js';
import type { SolvableCases } from '../cases/prepare.js';
import { CaseFlows, flowBound, type Grid } from './case-flows.js';
import { DispatchedCase } from './dispatched-case.js';
import type { Outputs } from './outputs.js';
import { Pieces } from './pieces.js';
import type { IntegerProgram, Range, Term } from './program.js';

/** What the cases of one scenario share. */
interface Operation {
  solver: ScenarioSolver;
  grid: Grid;
  /** The references, and the buses with demand, conductance, a unit or a phase shifter. */
  active: number[];
  intact: Pieces;
  /** Where the model chooses the dispatch. */
  outputs?: Outputs;
}

export class CriteriaCases {
  private constructor(private readonly cases: CaseModel[]) {}

  /** `builtIn` is by scenario, and so is `outputs`, which is empty where the dispatch is fixed. */
  static async add(
    program: IntegerProgram,
    builtIn: number[][][],
    { solvers, cases }: SolvableCases,
    rules: PlanRules,
    outputs: Outputs[],
  ): Promise<CriteriaCases> {
    const operations = solvers.map((solver, k) => operate(program, builtIn[k], solver, outputs.at(k)));
    const none = emptyPlan(solvers[0].network);
    const fullest = solvers.map(({ period }) => rules.mostIn(period));
    const models: CaseModel[] = [];
    for (const one of cases) {
      const all = fullest[one.scenario];
      if (one.waived || !solvers[one.scenario].applies(all, one)) continue;
      const model = new CaseModel(operations[one.scenario], one);
      // The likeliest splits: all that can be is joined, nothing is, and the case takes out the only new circuit.
      const alone = all.map((most, k) =>
        Math.min(most, Number(one.lost.corridors.includes(solvers[0].decisions.corridor[k]))),
      );
      for (const plan of [all, none, alone]) await model.addIslandsOf(plan);
      models.push(model);
    }
    return new CriteriaCases(models);
  }

  /** False if every case has met this plan's split before. */
  async addIslandsOf(plan: Plan): Promise<boolean> {
    let added = false;
    for (const model of this.cases) if (await model.addIslandsOf(plan)) added = true;
    return added;
  }
}

function operate(program: IntegerProgram, built: number[][], solver: ScenarioSolver, outputs?: Outputs): Operation {
  const { network, incident } = solver;
  const { buses, generators, corridors } = network;
  const references = referenceBuses(network);
  const units = generators.filter(({ inService }) => inService);
  // The balance moves all units the same way, and by no more than this in all.
  const transferMw =
    buses.reduce((sum, { pdMw, gsMw }) => sum + Math.abs(pdMw) + Math.abs(gsMw), 1) +
    units.reduce((sum, { pgMw }) => sum + Math.abs(pgMw), 0) +
    (outputs?.ranges.reduce((sum, [low]) => sum + Math.max(-low, 0), 0) ?? 0);
  const unlimitedMw = flowBound(network, built, references, transferMw);
  const intactMva = ratingsOf(solver, intactCase(0));
  const grid = {
    program,
    built,
    network,
    incident,
    references,
    intactMva,
    unlimitedMw,
    sheds: Boolean(outputs?.shed.size),
  };
  const active = new Set([
    ...references,
    ...buses.flatMap(({ pdMw, gsMw }, bus) => (pdMw !== 0 || gsMw !== 0 ? bus : [])),
    ...units.map(({ bus }) => bus),
    ...corridors.flatMap(({ shiftDeg, fromBus }) => (shiftDeg === 0 ? [] : fromBus)),
  ]);
  const live = [...active].filter((bus) => buses[bus].inService);
  return { solver, grid, active: live, intact: new Pieces(grid, solver, intactCase(0), live), outputs };
}

/** With the simulator's tolerance, since a tolerated overload sits exactly on its bound. */
function ratingsOf({ limits, existing }: ScenarioSolver, which: CaseName): Float64Array {
  const { ratingMva } = limits.of(which.kind === 'INTACT', null, existing.get(contingencyKey(which)), new Set());
  return ratingMva.map((mva) => mva + OVERLOAD_TOLERANCE_MVA);
}

class CaseModel {
  private readonly flows: CaseFlows;
  private readonly pieces: Pieces;
  /** By active bus: the column of generation less demand. */
  private readonly injections = new Map<number, number>();
  /** By bus with a phase shifter: a column that is 1 if it is energized. */
  private readonly energized = new Map<number, number>();
  private readonly met = new Set<string>();

  constructor(
    private readonly operation: Operation,
    private readonly which: OutageCase,
  ) {
    const { solver, grid, active, intact } = operation;
    const { program, network, references } = grid;
    const optional = !solver.applies(emptyPlan(network), which);
    const fixed = references.length === 1 ? references : [];
    this.flows = new CaseFlows(grid, which.lost, ratingsOf(solver, which), optional, fixed);
    this.pieces = which.kind === 'INTACT' ? intact : new Pieces(grid, solver, which, active);
    network.corridors.forEach(({ shiftDeg, fromBus }, k) => {
      if (shiftDeg !== 0 && !this.energized.has(fromBus)) this.energized.set(fromBus, program.continuous(0, 1));
      this.flows.addCorridor(k, shiftDeg === 0 ? undefined : this.energized.get(fromBus));
    });
    for (const bus of active) {
      const column = program.continuous(...this.rangeMw(bus));
      this.injections.set(bus, column);
      this.flows.inflow[bus].push([column, 1]);
    }
    for (const terms of this.flows.inflow) if (terms.length > 0) program.require(0, terms, 0);
  }

  async addIslandsOf(plan: Plan): Promise<boolean> {
    const { flows, which, operation } = this;
    const { solver, grid, outputs } = operation;
    const splits = [...new Set([operation.intact, this.pieces])].map((pieces) => pieces.under(plan));
    const key = splits.map((split) => split.key).join('/');
    if (this.met.has(key)) return false;
    const flow = await solver.simulateAsScheduled(plan, which);
    if (!flow.converged) return false;
    this.met.add(key);

    const departure = splits.flatMap((split) => split.departure());
    if (solver.measure(flow).unservedMw > 0 && !outputs) {
      const ways = [...departure, ...flows.idle()];
      grid.program.require(
        1,
        ways.map((column): Term => [column, 1]),
        Infinity,
      );
      return true;
    }
    const fix = (column: number, value: number, range?: Range): void =>
      grid.program.requireUnless(value, [[column, 1]], value, departure, range);
    const references = solver.inService.references.map(({ bus }) => bus);
    if (outputs) new DispatchedCase(grid.program, solver, outputs, departure).add(this.injections, () => flows.idle());
    for (const [bus, column] of outputs ? [] : this.injections) {
      // A reference takes what is left, which rounding would otherwise make impossible.
      if (references.includes(bus)) continue;
      const { pdMw, gsMw } = grid.network.buses[bus];
      const generates = grid.network.generators.some((unit) => unit.bus === bus);
      const pgMw = generates ? generationMw(solver, flow, bus) : 0;
      fix(column, flow.vmPu[bus] === 0 ? 0 : pgMw - pdMw - gsMw);
    }
    for (const [bus, column] of this.energized) fix(column, Number(flow.vmPu[bus] !== 0));
    for (const bus of grid.references.length > 1 ? references.filter((one) => grid.references.includes(one)) : []) {
      const angle = flows.ownAngle(bus);
      fix(flows.angle[bus], angle, [angle - flows.widest, angle + flows.widest]);
    }
    return true;
  }

  /** What a bus can inject under any plan that is feasible, or finds nothing to take out in this case. */
  private rangeMw(bus: number): Range {
    const { solver, grid } = this.operation;
    const { network, references, unlimitedMw } = grid;
    const { balance, tolerateExisting } = solver.rules;
    const drawnMw = network.buses[bus].pdMw + network.buses[bus].gsMw;
    const units = network.generators.filter((unit) => unit.bus === bus && unit.inService);
    const slack = units.length > 0 ? balance === 'REFERENCE' : references.includes(bus);
    if (slack || (units.length > 0 && tolerateExisting)) return [-unlimitedMw, unlimitedMw];

    const served = this.which.kind === 'INTACT' && !tolerateExisting && !grid.sheds && network.buses[bus].pdMw > 1e-9;
    const shedMw = grid.sheds ? Math.max(network.buses[bus].pdMw, 0) : 0;
    const roomMw = units.length > 0 ? BALANCE_TOLERANCE_MW : 0;
    const least = units.reduce((sum, unit) => sum + Math.min(outputRangeMw(unit)[0], 0), -drawnMw - roomMw);
    const most = units.reduce((sum, unit) => sum + Math.max(outputRangeMw(unit)[1], 0), shedMw - drawnMw + roomMw);
    return [served ? least : Math.min(least, 0), Math.min(served ? most : Math.max(most, 0), unlimitedMw)];
  }
}
