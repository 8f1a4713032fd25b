import type { InService } from '../../grid/in-service.js';
import type { DistributedBalance } from '../controls/distributed-balance.js';
import type { KernelMemory } from '../kernel-memory.js';
import type { Shortcut } from '../newton.js';
import type { IntactJacobian } from './intact-jacobian.js';

/** How many steps are remembered. */
const MEMORY = 8;
/** It gives up after this many steps, or once a few of them have each left more than `SLOW` of the mismatch. */
const MAX_STEPS = 20;
const SLOW = 0.7;
const MAX_SLOW_STEPS = 2;

/**
 * Solves a contingency without factoring, by Broyden's method from the intact network's Jacobian. Each step is corrected by
 * those before it, which is all that needs storing (Kelley, 1995, section 7.3). It ends at Newton's own tolerance.
 */
export class Broyden implements Shortcut {
  /** Null where the reference bus takes up the imbalance. */
  private balance: DistributedBalance | null = null;
  steps = 0;

  /** By remembered step: its bus array's address, its length squared, and its changes in the islands' losses. */
  private readonly addresses: number[];
  private readonly squares = new Float64Array(MEMORY);
  private readonly losses: number[][];
  private remembered = 0;
  private mismatch = 0;

  static numbersFor(buses: number): number {
    return MEMORY * (2 * buses + 8);
  }

  constructor(
    private readonly workspace: KernelMemory,
    readonly jacobian: IntactJacobian,
    /** Whether only a switch changes the equations between two solves. */
    private readonly steady: boolean,
  ) {
    this.addresses = Array.from({ length: MEMORY }, () => workspace.allocate(workspace.vector.length).byteOffset);
    this.losses = this.addresses.map(() => []);
  }

  /** Begins a contingency. False if it changes too much. */
  begin(inService: InService, balance: DistributedBalance | null): boolean {
    this.balance = balance;
    return this.jacobian.lose(inService);
  }

  solve(tolerancePu: number, switched: boolean): boolean {
    const { jacobian, balance } = this;
    const equations = balance ?? this.workspace.kernel;
    this.steps = 0;
    if (switched && !jacobian.follow()) return false;
    if (switched || !this.steady) {
      this.remembered = 0;
      this.mismatch = equations.mismatch();
    }
    for (let slow = 0; !(this.mismatch < tolerancePu); this.steps++) {
      if (slow > MAX_SLOW_STEPS || this.steps === MAX_STEPS || !(this.mismatch < Infinity)) return false;
      if (balance) balance.solve(jacobian);
      else jacobian.solve();
      this.correct(balance?.steps ?? []);
      // A step that was shortened does not fit the formula.
      if (equations.advance() < 1) this.remembered = 0;
      const next = equations.mismatch();
      if (!(next < SLOW * this.mismatch)) slow++;
      this.mismatch = next;
    }
    return true;
  }

  /** Makes the step in the kernel's `vector`, and those of the losses, into Broyden's, and remembers it. */
  private correct(lossSteps: number[]): void {
    const { addresses, squares, losses } = this;
    const { kernel } = this.workspace;
    const count = this.remembered % MEMORY;
    for (let k = 0; k + 1 < count; k++) {
      const part = kernel.timesVector(addresses[k]) / squares[k];
      kernel.addToVector(addresses[k + 1], part);
      for (let own = 0; own < lossSteps.length; own++) lossSteps[own] += part * losses[k + 1][own];
    }
    const scale = count === 0 ? 1 : 1 / (1 - kernel.timesVector(addresses[count - 1]) / squares[count - 1]);
    squares[count] = kernel.finishStep(scale, addresses[count]);
    for (let own = 0; own < lossSteps.length; own++) losses[count][own] = lossSteps[own] *= scale;
    this.remembered = count + 1;
  }
}
