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
import { Pieces } from './pieces.js';
import type { IntegerProgram, Term } from './program.js';

type Range = [least: number, most: number];

/** What the cases of one scenario share. */
interface Operation {
  solver: ScenarioSolver;
  grid: Grid;
  /** The references, and the buses with demand, conductance, a unit or a phase shifter. */
  active: number[];
  intact: Pieces;
}

export class CriteriaCases {
  private constructor(private readonly cases: CaseModel[]) {}

  /** `builtIn` is by scenario. */
  static async add(
    program: IntegerProgram,
    builtIn: number[][][],
    { solvers, cases }: SolvableCases,
    rules: PlanRules,
  ): Promise<CriteriaCases> {
    const operations = solvers.map((solver, k) => operate(program, builtIn[k], solver));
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

function operate(program: IntegerProgram, built: number[][], solver: ScenarioSolver): Operation {
  const { network, incident } = solver;
  const { buses, generators, corridors } = network;
  const references = referenceBuses(network);
  const units = generators.filter(({ inService }) => inService);
  // The balance moves all units the same way, and by no more than this in all.
  const transferMw =
    buses.reduce((sum, { pdMw, gsMw }) => sum + Math.abs(pdMw) + Math.abs(gsMw), 1) +
    units.reduce((sum, { pgMw }) => sum + Math.abs(pgMw), 0);
  const unlimitedMw = flowBound(network, built, references, transferMw);
  const intactMva = ratingsOf(solver, intactCase(0));
  const grid = { program, built, network, incident, references, intactMva, unlimitedMw };
  const active = new Set([
    ...references,
    ...buses.flatMap(({ pdMw, gsMw }, bus) => (pdMw !== 0 || gsMw !== 0 ? bus : [])),
    ...units.map(({ bus }) => bus),
    ...corridors.flatMap(({ shiftDeg, fromBus }) => (shiftDeg === 0 ? [] : fromBus)),
  ]);
  const live = [...active].filter((bus) => buses[bus].inService);
  return { solver, grid, active: live, intact: new Pieces(grid, solver, intactCase(0), live) };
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
  private readonly injections = new Map<number, { column: number; range: Range }>();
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
      const range = this.rangeMw(bus);
      const column = program.continuous(...range);
      this.injections.set(bus, { column, range });
      this.flows.inflow[bus].push([column, 1]);
    }
    for (const terms of this.flows.inflow) if (terms.length > 0) program.require(0, terms, 0);
  }

  async addIslandsOf(plan: Plan): Promise<boolean> {
    const { flows, which, operation } = this;
    const { solver, grid } = operation;
    const splits = [...new Set([operation.intact, this.pieces])].map((pieces) => pieces.under(plan));
    const key = splits.map((split) => split.key).join('/');
    if (this.met.has(key)) return false;
    const flow = await solver.simulate(plan, which);
    if (!flow.converged) return false;
    this.met.add(key);

    const departure = splits.flatMap((split) => split.departure());
    if (solver.measure(flow).unservedMw > 0) {
      const ways = [...departure, ...flows.idle()];
      grid.program.require(
        1,
        ways.map((column): Term => [column, 1]),
        Infinity,
      );
      return true;
    }
    const fix = (column: number, value: number, [least, most]: Range): void => {
      const unless = (room: number): Term[] => [[column, 1], ...departure.map((other): Term => [other, room])];
      if (departure.length === 0) return grid.program.require(value, unless(0), value);
      if (value > least) grid.program.require(value, unless(value - least), Infinity);
      if (value < most) grid.program.require(-Infinity, unless(value - most), value);
    };
    const references = solver.inService.references.map(({ bus }) => bus);
    for (const [bus, { column, range }] of this.injections) {
      // A reference takes what is left, which rounding would otherwise make impossible.
      if (references.includes(bus)) continue;
      const { pdMw, gsMw } = grid.network.buses[bus];
      const generates = grid.network.generators.some((unit) => unit.bus === bus);
      const pgMw = generates ? generationMw(solver, flow, bus) : 0;
      fix(column, flow.vmPu[bus] === 0 ? 0 : pgMw - pdMw - gsMw, range);
    }
    for (const [bus, column] of this.energized) fix(column, Number(flow.vmPu[bus] !== 0), [0, 1]);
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

    const served = this.which.kind === 'INTACT' && !tolerateExisting && network.buses[bus].pdMw > 1e-9;
    const roomMw = units.length > 0 ? BALANCE_TOLERANCE_MW : 0;
    const least = units.reduce((sum, unit) => sum + Math.min(outputRangeMw(unit)[0], 0), -drawnMw - roomMw);
    const most = units.reduce((sum, unit) => sum + Math.max(outputRangeMw(unit)[1], 0), -drawnMw + roomMw);
    return [served ? least : Math.min(least, 0), Math.min(served ? most : Math.max(most, 0), unlimitedMw)];
  }
}
