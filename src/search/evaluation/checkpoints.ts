import { InputError } from '../../grid/fault.js';
import type { Checkpoint } from '../problem.js';
import { StateCoder } from './saved-state.js';
import type { SearchState } from './search-state.js';

/** In the units of `SearchState.work`: about ten seconds of one core. */
const WORK_PER_CHECKPOINT = 1e7;

/** A part of the search with fields that outlast a checkpoint. */
export interface Saving {
  /** Those fields, by their own names. They are assigned to the part that is made after the checkpoint. */
  save(): object;
}

/** Unwinds the strategy, which is then called again. */
class CheckpointTaken extends Error {
  constructor(readonly checkpoint: Checkpoint) {
    super('A checkpoint was taken.');
  }
}

/**
 * After a fixed amount of work a search writes down its state, unwinds, and begins again from what it wrote, whether or
 * not anyone listens. All else is forgotten. A resumed search begins in the same way, so the two cannot differ.
 */
export class Checkpoints {
  private saved: Record<string, object | undefined> = {};
  private readonly parts = new Map<string, Saving>();
  private coder = new StateCoder([]);
  private dueAt = 0;

  constructor(private readonly search: SearchState) {}

  /**
   * Calls `strategy`, and again after each checkpoint. It must make all its parts anew each time, and find its way back
   * by what it has kept. `fixed` are the objects, made the same for any search of the problem, that its state refers to.
   */
  async run(fixed: readonly object[], strategy: () => Promise<void>): Promise<void> {
    const { search } = this;
    const { resumeFrom, onCheckpoint, workPerCheckpoint = WORK_PER_CHECKPOINT } = search.options;
    this.coder = new StateCoder(fixed);
    for (let checkpoint = resumeFrom; ;) {
      this.parts.clear();
      this.saved = checkpoint ? this.read(checkpoint) : {};
      this.include('search', search);
      this.dueAt = search.work + workPerCheckpoint;
      if (checkpoint) await onCheckpoint?.(checkpoint);
      try {
        return await strategy();
      } catch (error) {
        if (!(error instanceof CheckpointTaken)) throw error;
        checkpoint = error.checkpoint;
      }
    }
  }

  /** Gives a new part the fields that it had at the checkpoint, and saves them in the next. */
  include<Part extends Saving>(name: string, part: Part): Part {
    this.parts.set(name, part);
    return this.restore(name, part);
  }

  /** The variables of a loop, as plain data: as they were at the checkpoint, or else `initial`. */
  keep<Variables extends object>(name: string, initial: Variables): Variables {
    this.parts.set(name, { save: () => initial });
    return this.restore(name, initial);
  }

  /** The loop has ended, so the next of its name begins anew. */
  drop(name: string): void {
    this.parts.delete(name);
  }

  /** Marks a place that the strategy can find its way back to. If a checkpoint is due, this does not return. */
  takeIfDue(): void {
    const { evaluations, nodes, work } = this.search;
    if (work <= this.dueAt) return;
    const parts = Object.fromEntries(Array.from(this.parts, ([name, part]) => [name, part.save()]));
    const state = this.coder.write({ of: this.problemName, parts: { ...this.saved, ...parts } });
    throw new CheckpointTaken({ evaluations, nodes, state });
  }

  private restore<Target extends object>(name: string, target: Target): Target {
    Object.assign(target, this.saved[name]);
    delete this.saved[name];
    return target;
  }

  /** Enough of the problem to catch a checkpoint that was mistaken for another. */
  private get problemName(): string {
    const { problem, costs } = this.search;
    const { strategy, seed } = problem.settings;
    return [strategy, seed, problem.network.buses.length, costs.length, this.coder.fixed.length].join();
  }

  private read({ state }: Checkpoint): Checkpoints['saved'] {
    let found: { of: string; parts: Checkpoints['saved'] };
    try {
      found = this.coder.read(state) as typeof found;
    } catch {
      throw new UnusableCheckpoint('The checkpoint cannot be read.');
    }
    if (found?.of !== this.problemName) throw new UnusableCheckpoint('The checkpoint is of another problem.');
    return found.parts;
  }
}

export class UnusableCheckpoint extends InputError {
  constructor(message: string) {
    super([{ message, field: ['resumeFrom'] }]);
  }
}
