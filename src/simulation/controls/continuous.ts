import type { FailureReason } from '../../grid/objective.js';
import { type Newton, TOLERANCE_PU } from '../newton.js';
import type { VoltageDependentLoads } from './loads.js';
import type { Regulators } from './regulators.js';
import type { RemoteRegulation } from './remote-regulation.js';

const MAX_ROUNDS = 200;

/** A regulated voltage counts as held within this, and within a tenth of a rough tolerance. */
const HELD_PU = 1e-8;

/** The loop around Newton for all that follows the voltages smoothly: loads, compensators' limits and remote regulation. */
export class ContinuousControls {
  constructor(
    private readonly newton: Newton,
    private readonly loads: VoltageDependentLoads,
    private readonly regulators: Regulators,
    readonly remote: RemoteRegulation,
    /** Whether reactive limits count, so that a clear breach may end the loop early. */
    private readonly limited: boolean,
  ) {}

  /** As `Newton.solve`. It also returns null when a regulator has to be switched first. */
  solve(tolerancePu: number, patience: number): FailureReason | null {
    const { newton, loads, regulators, remote } = this;
    const heldPu = Math.max(HELD_PU, tolerancePu / 10);
    loads.adjust();
    regulators.adjust();
    for (let round = 0, accuracy = tolerancePu; round < MAX_ROUNDS; round++) {
      const failure = newton.solve(accuracy, patience);
      if (failure) return failure;
      const offPu = remote.measure();
      const changedPu = Math.max(loads.adjust(), regulators.adjust());
      if (offPu < heldPu && changedPu < tolerancePu) return null;
      if (this.limited && remote.breached) return null;
      if (offPu >= heldPu) remote.step();
      // The steps learn from differences, which a rough solve would drown.
      accuracy = Math.min(tolerancePu, Math.max(TOLERANCE_PU / 10, offPu / 100));
    }
    return 'ITERATION_LIMIT';
  }
}
