import { BASE_MVA } from '../../grid/network.js';
import { VOLTAGE_TOLERANCE_PU } from '../../grid/objective.js';
import { otherEnd } from '../../grid/topology.js';
import type { Converged, Response, Sensitivities } from '../../simulation/simulator.js';
import { reactancePu } from '../circuit-flow.js';
import type { ScenarioSolver } from '../cases/scenario-solver.js';

/** How many times influence is passed on from each bus to its neighbours. */
const SWEEPS = 12;

/**
 * Rough sensitivities for a simulator that offers none, from its flows and the network's shape: influence spreads from
 * the corridor or bus in question, more strongly over stronger corridors.
 */
export function guessSensitivities(
  solver: ScenarioSolver,
  flow: Converged,
): Omit<Required<Sensitivities>, 'ofReference'> {
  const { network, circuits, incident } = solver;
  const { buses, corridors } = network;
  const strength = Float64Array.from(corridors, (corridor, k) =>
    circuits[k] ? circuits[k] / Math.abs(reactancePu(corridor)) : 0,
  );
  const total = Float64Array.from(buses, (_, bus) => incident[bus].reduce((sum, k) => sum + strength[k], 0));
  const none = new Float64Array(buses.length);
  const held = Uint8Array.from(buses, (_, bus) =>
    Number(Math.abs(flow.vmPu[bus] - solver.setpointPu[bus]) <= VOLTAGE_TOLERANCE_PU),
  );

  /** Gauss-Seidel sweeps over the buses that the sources have reached so far. */
  function spread(sources: Map<number, number>, grounded?: Uint8Array): Float64Array {
    const level = new Float64Array(buses.length);
    const reached = new Set(sources.keys());
    for (let sweep = 0; sweep < SWEEPS; sweep++) {
      for (const bus of [...reached]) {
        if (grounded?.[bus] || total[bus] === 0) continue;
        let sum = sources.get(bus) ?? 0;
        for (const k of incident[bus]) {
          const neighbour = otherEnd(network, k, bus);
          sum += strength[k] * level[neighbour];
          reached.add(neighbour);
        }
        level[bus] = sum / total[bus];
      }
    }
    return level;
  }

  return {
    // The corridor in parallel with a detour: out over its first bus's other corridors, and in over its second's.
    theveninReactancePu: corridors.map(({ fromBus, toBus }, k) => {
      const detour = 1.5 * (1 / (total[fromBus] - strength[k]) + 1 / (total[toBus] - strength[k]));
      return 1 / (strength[k] + 1 / Math.abs(detour));
    }),
    ofFlow(corridor): Response {
      const { fromBus, toBus } = corridors[corridor];
      const along = (power: number): Map<number, number> => {
        const push = (strength[corridor] * power) / (2 * solver.flowMva[corridor]);
        return new Map([
          [fromBus, push],
          [toBus, -push],
        ]);
      };
      return {
        perMw: spread(along(flow.pFromMw[corridor] - flow.pToMw[corridor])),
        perMvar: spread(along(flow.qFromMvar[corridor] - flow.qToMvar[corridor]), held),
      };
    },
    ofVoltage: (bus): Response => ({ perMw: none, perMvar: spread(new Map([[bus, 1 / BASE_MVA]]), held) }),
  };
}
