import { isFeasible } from '../../grid/objective.js';
import { emptyPlan } from '../../grid/plan.js';
import type { Solution, StopReason } from '../../grid/solution.js';
import { yearsOf } from '../../grid/years.js';
import { UnusableCheckpoint } from '../../search/evaluation/checkpoints.js';
import { optimize } from '../../search/optimize.js';
import type { Checkpoint, Problem, SearchOptions, SearchResult } from '../../search/problem.js';
import { loadSimulator } from '../../service/simulators.js';
import { decodePlan, encodePlan } from '../../store/solutions/plan-code.js';
import type { Sample } from '../../store/solutions/samples.js';
import type { SearchInput, SearchOutcome } from './messages.js';
import { withRoundChecked } from './round.js';

/** Where a search reports to. */
export interface SolutionSink extends Pick<SearchOptions, 'onSweep' | 'threads'> {
  /** Why the search is to stop, if it is. */
  readonly mustStop: StopReason | null;
  /** Called once, before anything new is simulated. */
  caughtUp(fromBest: boolean): Promise<void>;
  write(solution: Solution, elapsedSeconds: number): void;
  keep(checkpoint: Checkpoint): void;
}

/**
 * Searches, and writes the solutions that are not stored yet. A search is deterministic, so an interrupted run is
 * replayed from its last checkpoint. If it cannot be, or the replay strays from what is stored, a new search carries on
 * from the stored best.
 */
export async function searchOrResume(input: SearchInput, sink: SolutionSink): Promise<SearchOutcome> {
  const clock = new Clock(input.samples.at(-1)?.elapsedSeconds ?? 0, sink);
  return withRoundChecked(input, await search(input, clock, sink), sink, () => clock.seconds);
}

async function search(input: SearchInput, clock: Clock, sink: SolutionSink): Promise<SearchResult> {
  const { network, scenarios, settings, samples, startFrom, workPerCheckpoint } = input;
  if (samples.length === 0) await clock.start(false);
  const simulator = await loadSimulator(settings.simulator, input.simulators);
  const problem = { network, scenarios, settings, simulator };

  if (samples.length > 0) {
    const replayed = input.replayable ? await replay(problem, input, clock, sink) : null;
    return replayed ?? carryOn(problem, samples, clock, sink);
  }
  const result = await optimize(problem, {
    ...{ startFrom, workPerCheckpoint, onSweep: sink.onSweep, threads: sink.threads },
    signal: polling(() => sink.mustStop !== null),
    onSolution: (solution) => sink.write(solution, clock.seconds),
    onCheckpoint: (checkpoint) => sink.keep(checkpoint),
  });
  return result.stopReason === 'CANCELLED' ? { ...result, stopReason: sink.mustStop! } : result;
}

/** The time that a run has searched. It stands still during a replay. */
class Clock {
  private startedAt: number | null = null;

  constructor(
    private readonly secondsBefore: number,
    private readonly sink: SolutionSink,
  ) {}

  get running(): boolean {
    return this.startedAt !== null;
  }

  get seconds(): number {
    return this.secondsBefore + (this.startedAt === null ? 0 : (performance.now() - this.startedAt) / 1000);
  }

  async start(fromBest: boolean): Promise<void> {
    await this.sink.caughtUp(fromBest);
    this.startedAt = performance.now();
  }
}

function polling(aborted: () => boolean): { readonly aborted: boolean } {
  return Object.defineProperty({ aborted: false }, 'aborted', { get: aborted });
}

/** A search whose time limit is kept by the run's clock. It stops, for any reason, only once `mayStop`. */
async function searchByClock(
  problem: Problem,
  { mayStop, ...options }: SearchOptions & { mayStop(): boolean },
  clock: Clock,
  sink: SolutionSink,
): Promise<SearchResult> {
  const { maxSeconds } = problem.settings;
  // The search must still know that it has a limit, or it would end by itself.
  const settings = { ...problem.settings, maxSeconds: maxSeconds && Number.MAX_SAFE_INTEGER };
  const timeIsUp = (): boolean => maxSeconds !== null && clock.seconds >= maxSeconds;
  const signal = polling(() => mayStop() && (Boolean(options.signal?.aborted) || sink.mustStop !== null || timeIsUp()));
  const { onSweep, threads } = sink;
  const result = await optimize({ ...problem, settings }, { ...options, signal, onSweep, threads });
  if (sink.mustStop === 'CANCELLED') return { ...result, stopReason: 'CANCELLED' };
  return result.stopReason === 'CANCELLED' ? { ...result, stopReason: sink.mustStop ?? 'MAX_SECONDS' } : result;
}

/** Null if it diverged, or its checkpoint cannot be read. */
async function replay(
  problem: Problem,
  { checkpoint: resumeFrom, samples: all, startFrom, workPerCheckpoint }: SearchInput,
  clock: Clock,
  sink: SolutionSink,
): Promise<SearchResult | null> {
  const samples = all.filter(({ sequence }) => sequence > (resumeFrom?.evaluations ?? 0));
  let next = 0;
  let diverged = false;

  function onSolution(solution: Solution): void | Promise<void> {
    if (clock.running) return sink.write(solution, clock.seconds);
    const checked = solution.sequence === samples[next].sequence;
    diverged ||= checked ? !matches(solution, samples[next]) : solution.improvement;
    if (!diverged && checked && ++next === samples.length) return clock.start(false);
  }

  function onCheckpoint(checkpoint: Checkpoint): void | Promise<void> {
    if (clock.running) return sink.keep(checkpoint);
    if (samples.length === 0) return clock.start(false);
  }

  // Even a run whose time is spent is replayed in full, since that is what checks its best.
  const cancelled = (): boolean => sink.mustStop === 'CANCELLED';
  const mayStop = (): boolean => clock.running || diverged || cancelled();
  const options = { startFrom, resumeFrom, workPerCheckpoint, onSolution, onCheckpoint, mayStop };
  try {
    const outcome = await searchByClock(problem, { ...options, signal: polling(() => diverged) }, clock, sink);
    return clock.running || cancelled() ? outcome : null;
  } catch (error) {
    if (error instanceof UnusableCheckpoint && !clock.running) return null;
    throw error;
  }
}

function matches(solution: Solution, stored: Sample): boolean {
  const same = (['parent', 'restart', 'improvement', 'converged', 'partial'] as const).every(
    (key) => solution[key] === stored[key],
  );
  return same && isFeasible(solution) === stored.feasible && encodePlan(solution.plan) === stored.plan;
}

/**
 * A new search from the stored best plan. Its first solution is that plan as it is judged today, and becomes the run's
 * best whatever it says. That one is evaluated even if nothing is left of the budget.
 */
async function carryOn(problem: Problem, samples: Sample[], clock: Clock, sink: SolutionSink): Promise<SearchResult> {
  const { network, scenarios, settings } = problem;
  const last = samples.at(-1)!;
  const best = samples.findLast((sample) => sample.improvement)!;
  const maxEvaluations = settings.maxEvaluations && Math.max(settings.maxEvaluations - last.sequence, 1);
  let evaluated = false;

  function onSolution(solution: Solution): void {
    const improvement = solution.improvement || !evaluated;
    evaluated = true;
    const sequence = last.sequence + solution.sequence;
    const parent = solution.parent === null ? best.sequence : last.sequence + solution.parent;
    const restart = last.restart + 1 + solution.restart;
    sink.write({ ...solution, sequence, parent, restart, improvement }, clock.seconds);
  }

  await clock.start(true);
  const startFrom = decodePlan(best.plan, emptyPlan(network, yearsOf(scenarios)).length);
  const rest = { ...problem, settings: { ...settings, maxEvaluations } };
  const outcome = await searchByClock(rest, { startFrom, onSolution, mayStop: () => evaluated }, clock, sink);
  return { ...outcome, nodes: last.sequence + outcome.nodes, evaluations: last.sequence + outcome.evaluations };
}
