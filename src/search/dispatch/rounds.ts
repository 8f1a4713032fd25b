import type { Model } from 'highs';
import { isFeasible } from '../../grid/objective.js';
import type { Plan } from '../../grid/plan.js';
import type { Converged } from '../../simulation/simulator.js';
import type { OutageCase } from '../cases/cases.js';
import type { ScenarioSolver } from '../cases/scenario-solver.js';
import { rebalanced, startingOutputs } from './balancing.js';
import { type Outputs, priceOfViolation, solveProgram, valueOf } from './program.js';
import { imbalanceMw } from './responses.js';
import { type BindingLimit, LimitRows } from './rows.js';
import type { Range, Sources } from './sources.js';

/** How often the program is solved between two looks at all cases, and how many such looks there are. */
const MAX_ROUNDS = 30;
const MAX_PASSES = 12;
const MAX_BALANCINGS = 4;
/** How often a step to outputs without a power flow is halved. */
const MAX_HALVINGS = 5;
/** A dispatch that holds is kept if the program promises to save less than this fraction of the costs that can vary. */
const ENOUGH = { linear: 1e-11, otherwise: 1e-5 };

/** Where one dispatch ended, and another may start. */
export interface Basis extends Outputs {
  binding: BindingLimit[];
  /** The simulator's, in the intact case. */
  state: unknown;
}

export interface Found extends Basis {
  uncoveredMw: number;
  /** Every case that was asked for holds. */
  holds: boolean;
  /** Every row foretold its limit, so that these outputs are the optimum, whatever they were found from. */
  linear: boolean;
}

export interface DispatchTask {
  solver: ScenarioSolver;
  sources: Sources;
  built: Plan;
  /** The intact one is first. */
  cases: readonly OutageCase[];
  from: Basis | null;
  /** Is called before each solve of a case. It may throw, or give a promise to wait for. */
  beforeSolve?: () => Promise<void> | undefined;
}

/**
 * Finds one dispatch by sequential linear programming. The simulator solves the cases under the present outputs, the limits
 * that bind become rows, and the program gives new outputs, until those hold and nothing more is to be saved.
 */
export class DispatchRounds {
  private readonly rows: LimitRows;
  private readonly range: Range;
  private outputs!: Outputs;
  /** By source: the last step, and how long the next may be. */
  private readonly movedMw: Float64Array;
  private readonly reachMw: Float64Array;
  private state: unknown;
  private uncoveredMw = 0;
  private holds = false;
  private linear: boolean;

  constructor(
    private readonly model: Model,
    private readonly task: DispatchTask,
  ) {
    const { solver, sources, built, cases, from } = task;
    this.rows = new LimitRows(solver, sources, cases[0], from?.binding ?? []);
    this.range = sources.rangeIn(solver.inService.set(built, cases[0].lost), !solver.underCriteria);
    this.movedMw = new Float64Array(sources.count);
    this.reachMw = new Float64Array(sources.count).fill(Infinity);
    this.state = from?.state;
    this.linear = !solver.simulator.modelsVoltage && !solver.simulator.save;
  }

  async find(): Promise<Found> {
    const { rows, task } = this;
    if (!(await this.start())) return this.found();
    for (let pass = 0; ; pass++) {
      const found = await this.converge();
      const seen = new Set(rows.contingencies);
      const rest = task.cases.slice(1).filter((one) => !seen.has(one));
      if (rest.length === 0) return found;
      if (found.mw !== this.outputs.mw) await this.look(found);
      rows.added = false;
      await this.lookAt(rest);
      if (!rows.added || pass === MAX_PASSES) return { ...found, holds: found.holds && this.holds };
    }
  }

  /** False if the intact network has no solution under any outputs that were tried. */
  private async start(): Promise<boolean> {
    const { solver, sources, from } = this.task;
    const { low, high } = this.range;
    const within = (mw: Float64Array): Float64Array => mw.map((one, j) => Math.min(Math.max(one, low[j]), high[j]));
    if (from && (await this.look({ mw: within(from.mw), marginal: from.marginal }))) return true;
    let first: Outputs | undefined;
    for (const outputs of startingOutputs(sources, this.range, solver.simulator.modelsVoltage)) {
      first ??= outputs;
      this.state = undefined;
      if (await this.look(outputs)) return true;
    }
    [this.outputs, this.uncoveredMw, this.linear] = [first!, 0, false];
    return false;
  }

  /** Plays rounds in the cases that have rows. If they do not settle, it gives the best outputs that they met. */
  private async converge(): Promise<Found> {
    const { rows, task } = this;
    let best: { found: Found; rank: number; merit: number } | undefined;
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const list = rows.list;
      const settled = list.every(({ broken, givenUp }) => !broken || givenUp);
      if (settled && round > 0 && this.linear && !rows.added) return this.found();
      if (rows.added) this.reachMw.fill(Infinity);
      const before = this.outputs;
      const merit = this.meritOf(before.mw);
      const next = solveProgram(this.model, task.sources, this.reach(), list, before);
      for (const row of list) row.solved = true;

      const rank = this.holds ? 0 : settled ? 1 : 2;
      const here = { ...this.found(), marginal: next.marginal };
      if (!best || (rank - best.rank || merit - best.merit) < 0) best = { found: here, rank, merit };
      const size = before.mw.reduce((sum, mw, j) => sum + Math.abs(mw * task.sources.priceAt(j, mw)), 0);
      const enough = merit - this.meritOf(next.mw) <= size * ENOUGH[this.linear ? 'linear' : 'otherwise'];
      if (settled && enough) return best.rank < rank ? best.found : here;
      if (!(await this.stepTo(next))) break;
    }
    this.linear = false;
    return { ...best!.found, linear: false };
  }

  /** False if no part of the way has a power flow. */
  private async stepTo(next: Outputs): Promise<boolean> {
    const { movedMw, reachMw, rows } = this;
    const before = this.outputs;
    // Outputs that go to and fro have their optimum in between, where no vertex of a program lies.
    for (let j = 0; j < movedMw.length; j++) {
      const stepMw = next.mw[j] - before.mw[j];
      if (rows.corrected && !rows.added && stepMw * movedMw[j] < -1e-6) reachMw[j] = Math.abs(stepMw) / 2;
      else if (Math.abs(stepMw) > 0.999 * reachMw[j]) reachMw[j] *= 1.5;
      movedMw[j] = stepMw;
    }
    for (let halvings = 0; !(await this.look(next)); halvings++) {
      this.linear = false;
      if (halvings === MAX_HALVINGS) return false;
      movedMw.forEach((mw, j) => mw !== 0 && (reachMw[j] = Math.abs((movedMw[j] = mw / 2)) / 2));
      next = { ...next, mw: before.mw.map((mw, j) => mw + movedMw[j]) };
    }
    return true;
  }

  private reach(): Range {
    const { range, reachMw, outputs } = this;
    if (this.linear) return range;
    return {
      low: range.low.map((low, j) => Math.max(low, outputs.mw[j] - reachMw[j])),
      high: range.high.map((high, j) => Math.min(high, outputs.mw[j] + reachMw[j])),
    };
  }

  /** The cost of an hour, with what the rows say is broken. */
  private meritOf(mw: Float64Array): number {
    const { sources } = this.task;
    let brokenMw = 0;
    for (const row of this.rows.list) {
      const value = row.givenUp || row.broken ? valueOf(row, mw) : 0;
      brokenMw += row.isBalance ? Math.abs(value) : Math.max(value, 0);
    }
    return sources.costOf(mw) + priceOfViolation(sources) * brokenMw;
  }

  /** Balances these outputs, and solves the cases that have rows. False if the intact one has no solution. */
  private async look(outputs: Outputs): Promise<boolean> {
    const { rows, range, task } = this;
    const { solver, sources, cases } = task;
    this.holds = false;
    for (let balancings = 0; ; balancings++) {
      this.outputs = outputs;
      solver.reschedule(sources.scheduleOf(outputs.mw, 0), sources.network);
      // A cold dispatch is confirmed by the very solve that will judge it later.
      const flow = await this.solve(cases[0], task.from ? this.state : undefined);
      if (!flow) return false;
      this.state = solver.intactState;
      const next = balancings < MAX_BALANCINGS && rebalanced(solver, flow, sources, range, outputs, rows.list);
      if (next) {
        outputs = next;
        continue;
      }
      rows.beginPass();
      rows.see(cases[0], flow, outputs.mw, this.movedMw);
      const atSlack = rows.list.filter(
        ({ isBalance, broken, side }) =>
          isBalance && broken && solver.inService.references[solver.inService.island[side]].slack,
      );
      const lacking = atSlack.map(({ side }) => imbalanceMw(solver, flow, side));
      this.uncoveredMw = lacking.reduce((sum, mw) => sum + Math.sign(lacking[0]) * Math.abs(mw), 0);
      this.holds = this.lastHeld && this.uncoveredMw === 0;
      await this.lookAt(rows.contingencies);
      return true;
    }
  }

  private async lookAt(contingencies: readonly OutageCase[]): Promise<void> {
    const { rows, task } = this;
    for (const which of contingencies) {
      const applies = task.solver.applies(task.built, which);
      const flow = applies && (await this.solve(which, task.from ? this.state : undefined));
      if (flow) rows.see(which, flow, this.outputs.mw, this.movedMw);
      else rows.skip(which);
      this.holds &&= !applies || this.lastHeld;
    }
    // Which units stop at their limits depends on the outputs, so a row may be right here and wrong at the optimum.
    this.linear &&= !rows.corrected && rows.list.every(({ stopped }) => stopped.size === 0);
  }

  private lastHeld = false;

  private async solve(which: OutageCase, start: unknown): Promise<Converged | null> {
    const { solver, built, beforeSolve } = this.task;
    const pause = beforeSolve?.();
    if (pause) await pause;
    const flow = await solver.simulateAsScheduled(built, which, start);
    this.lastHeld = isFeasible(solver.measure(flow));
    return flow.converged ? flow : null;
  }

  private found(): Found {
    const { outputs, state, uncoveredMw, holds, linear } = this;
    const binding = this.rows.list.flatMap(({ which, limit, side, price, beyond, mean, binds }) =>
      binds ? { which, limit, side, price, beyond, mean } : [],
    );
    return { mw: outputs.mw, marginal: outputs.marginal, binding, state, uncoveredMw, holds, linear };
  }
}
