import { compareObjectives, type Objective } from '../../grid/objective.js';
import type { Solution } from '../../grid/solution.js';
import { optimize } from '../../search/optimize.js';
import type { Problem } from '../../search/problem.js';
import type { Checkpoint } from '../../store/checkpoints.js';
import { decodePlan, encodePlan } from '../../store/plan-code.js';
import { failureOf } from '../../store/solution-rows.js';
import { loadSimulator } from '../simulators.js';
import type { Assignment, Outcome } from './messages.js';

/** Where a search reports to. */
export interface Sink {
  readonly cancelled: boolean;
  /** Called once, before anything new is simulated. */
  caughtUp(diverged: boolean): Promise<void>;
  write(solution: Solution, elapsedSeconds: number): void;
}

/**
 * Searches, and writes the solutions that are not stored yet. A search is deterministic, so an interrupted run is
 * replayed from its start. Should the replay stray from what is stored, a new search carries on from the stored best.
 */
export async function searchOrResume(assignment: Assignment, sink: Sink): Promise<Outcome> {
  const { network, scenarios, settings, checkpoints } = assignment;
  const clock = new Clock(checkpoints.at(-1)?.elapsedSeconds ?? 0, sink);
  if (checkpoints.length === 0) await clock.start(false);
  const simulator = await loadSimulator(settings.simulator, assignment.simulators);
  const problem = { network, scenarios, settings, simulator };

  if (checkpoints.length > 0) {
    return (await replay(problem, assignment, clock, sink)) ?? carryOn(problem, checkpoints, clock, sink);
  }
  return optimize(problem, {
    startFrom: assignment.startFrom,
    signal: polling(() => sink.cancelled),
    onSolution: (solution) => sink.write(solution, clock.seconds),
  });
}

/** The time that a run has searched. It stands still during a replay. */
class Clock {
  private startedAt: number | null = null;

  constructor(
    private readonly secondsBefore: number,
    private readonly sink: Sink,
  ) {}

  get running(): boolean {
    return this.startedAt !== null;
  }

  get seconds(): number {
    return this.secondsBefore + (this.startedAt === null ? 0 : (performance.now() - this.startedAt) / 1000);
  }

  async start(diverged: boolean): Promise<void> {
    await this.sink.caughtUp(diverged);
    this.startedAt = performance.now();
  }
}

function polling(aborted: () => boolean): { readonly aborted: boolean } {
  return Object.defineProperty({ aborted: false }, 'aborted', { get: aborted });
}

/** Null if it diverged. */
async function replay(problem: Problem, assignment: Assignment, clock: Clock, sink: Sink): Promise<Outcome | null> {
  const { checkpoints, startFrom } = assignment;
  const { maxSeconds } = problem.settings;
  let next = 0;
  let diverged = false;

  function onSolution(solution: Solution): void | Promise<void> {
    if (clock.running) return sink.write(solution, clock.seconds);
    const checked = solution.sequence === checkpoints[next].sequence;
    diverged ||= checked ? !matches(solution, checkpoints[next]) : solution.improvement;
    if (!diverged && checked && ++next === checkpoints.length) return clock.start(false);
  }

  // The time limit is kept here instead. The search must still know that it has one, or it would end by itself.
  const settings = { ...problem.settings, maxSeconds: maxSeconds && Number.MAX_SAFE_INTEGER };
  const timeIsUp = (): boolean => maxSeconds !== null && clock.seconds >= maxSeconds;
  const signal = polling(() => diverged || sink.cancelled || timeIsUp());
  const result = await optimize({ ...problem, settings }, { startFrom, onSolution, signal });

  if (sink.cancelled) return { ...result, stopReason: 'CANCELLED' };
  if (!diverged && result.stopReason === 'CANCELLED') return { ...result, stopReason: 'MAX_SECONDS' };
  return clock.running ? result : null;
}

function matches(solution: Solution, stored: Checkpoint): boolean {
  const same = (['parent', 'restart', 'improvement', 'converged'] as const).every(
    (key) => solution[key] === stored[key],
  );
  return same && encodePlan(solution.plan) === stored.plan;
}

async function carryOn(problem: Problem, checkpoints: Checkpoint[], clock: Clock, sink: Sink): Promise<Outcome> {
  const { network, settings } = problem;
  const last = checkpoints.at(-1)!;
  const stored = checkpoints.findLast((checkpoint) => checkpoint.improvement)!;
  const maxEvaluations = settings.maxEvaluations && settings.maxEvaluations - last.sequence;
  const maxSeconds = settings.maxSeconds && Math.max(settings.maxSeconds - clock.seconds, 0.001);
  if (maxEvaluations === 0)
    return { stopReason: 'MAX_EVALUATIONS', nodes: 0, dcLowerBound: null, dispatch: null, unmendable: [] };

  let best = objectiveOf(stored);
  function onSolution(solution: Solution): void {
    // The first solution is the stored best again.
    const improvement = solution.improvement && solution.sequence > 1 && compareObjectives(solution, best) < 0;
    if (improvement) best = solution;
    const sequence = last.sequence + solution.sequence;
    const parent = solution.parent === null ? stored.sequence : last.sequence + solution.parent;
    const restart = last.restart + 1 + solution.restart;
    sink.write({ ...solution, sequence, parent, restart, improvement }, clock.seconds);
  }

  await clock.start(true);
  const startFrom = decodePlan(stored.plan, network.corridors.length + network.buses.length);
  const result = await optimize(
    { ...problem, settings: { ...settings, maxEvaluations, maxSeconds } },
    { startFrom, onSolution, signal: polling(() => sink.cancelled) },
  );
  return { ...result, nodes: last.sequence + result.nodes };
}

function objectiveOf(stored: Checkpoint): Objective {
  return {
    cost: stored.cost,
    converged: stored.converged,
    failure: failureOf(stored.failure),
    unservedMw: stored.unservedMw ?? 0,
    overloadMva: stored.overloadMva ?? 0,
    voltageDepressionPu: stored.voltageDepressionPu ?? 0,
    voltageExcessPu: stored.voltageExcessPu ?? 0,
  };
}
