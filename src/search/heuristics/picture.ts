import { compareViolations, type Violations } from '../../grid/objective.js';
import type { Converged } from '../../simulation/simulator.js';
import { flowFromAnglesMw } from '../circuit-flow.js';
import type { Condition } from '../condition.js';
import type { Guide } from '../evaluator.js';

/** What the paper's heuristics read from a simulation: that of the plan's worst case. */
export interface Picture {
  condition: Condition;
  /** By corridor: MVA, negative if the active power runs against its direction. An empty one has an estimate. */
  flow: Float32Array;
  /** By corridor: flow over capacity. An empty one has its estimate over the rating of one circuit. */
  utilization: Float32Array;
  /** The overloaded corridors, most utilized first. */
  overloaded: number[];
  /** By bus: the larger, the worse its voltage. Any bus beyond a limit comes before those that are only low. */
  voltageProblem: Float32Array;
}

/** The paper's F(i, j): the bus that a corridor's power flows from. */
export function sendingBus({ condition, flow }: Picture, corridor: number): number {
  const { fromBus, toBus } = condition.network.corridors[corridor];
  return flow[corridor] >= 0 ? fromBus : toBus;
}

/** The paper's T(i, j): the bus that a corridor's power flows to. */
export function receivingBus({ condition, flow }: Picture, corridor: number): number {
  const { fromBus, toBus } = condition.network.corridors[corridor];
  return flow[corridor] >= 0 ? toBus : fromBus;
}

export class PictureGuide implements Guide<Picture> {
  /** α counts steps that worsen the whole objective, so no case can be skipped. */
  readonly casesToSee = Infinity;
  private worst?: { violations: Violations; picture: Picture };

  begin(): void {
    this.worst = undefined;
  }

  see(condition: Condition, flow: Converged, violations: Violations): void {
    if (this.worst && compareViolations(violations, this.worst.violations) <= 0) return;
    this.worst = { violations, picture: pictureOf(condition, flow) };
  }

  end(): Picture {
    return this.worst!.picture;
  }

  bytesOf({ flow }: Picture): number {
    return 700 + flow.buffer.byteLength;
  }
}

/** The picture of the case that `condition` has just measured. */
export function pictureOf(condition: Condition, solved: Converged): Picture {
  const { buses, corridors } = condition.network;
  const numbers = new Float32Array(2 * corridors.length + buses.length);
  const flow = numbers.subarray(0, corridors.length);
  const utilization = numbers.subarray(corridors.length, 2 * corridors.length);
  const voltageProblem = numbers.subarray(2 * corridors.length);
  const overloaded: number[] = [];
  for (let k = 0; k < corridors.length; k++) {
    const circuits = condition.circuits[k];
    if (circuits > 0) flow[k] = solved.pFromMw[k] >= solved.pToMw[k] ? condition.flowMva[k] : -condition.flowMva[k];
    else if (condition.usable(k)) flow[k] = flowFromAnglesMw(corridors[k], solved);
    utilization[k] = Math.abs(flow[k]) / (Math.max(circuits, 1) * condition.ratingMva(k));
    if (condition.overloadMva(k) > 0) overloaded.push(k);
  }
  for (let bus = 0; bus < buses.length; bus++) {
    const beyond = condition.depressionPu(solved, bus) + condition.excessPu(solved, bus);
    voltageProblem[bus] = beyond || -(solved.vmPu[bus] || Infinity);
  }
  overloaded.sort((a, b) => utilization[b] - utilization[a]);
  return { condition, flow, utilization, overloaded, voltageProblem };
}
