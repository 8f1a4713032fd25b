import { BASE_MVA, type Generator, isUsable, type Network } from '../../grid/network.js';
import { applyScenario } from '../../grid/scenario.js';
import { corridorsByBus, referenceBuses } from '../../grid/topology.js';
import { INTACT } from '../../simulation/simulator.js';
import { reactancePu } from '../circuit-flow.js';
import { casesOf } from '../cases.js';
import type { Problem } from '../problem.js';
import { distances } from './distances.js';
import { Program, type Term } from './program.js';

/** Angles are in radians times the power base, so that angle over reactance is in MW. */
const PER_DEGREE = (BASE_MVA * Math.PI) / 180;

/** Cases times circuits. A larger model would not fit in the solver's memory, let alone be solved. */
const MAX_SIZE = 500_000;

/** What one scenario's cases share. */
interface Operation {
  network: Network;
  incident: number[][];
  references: number[];
  /** By generator: the column of its MW. */
  output: number[];
  /** By bus: the least and the most that generation less demand can be. */
  least: number[];
  most: number[];
}

/** DC expansion planning as the disjunctive MILP of Bahiense, Oliveira, Pereira and Granville (2001). */
export class DisjunctiveModel {
  readonly program = new Program();
  /** By corridor: one binary for each circuit that may be added. They are built in order. */
  readonly built: number[][];
  readonly operations: Operation[];

  constructor(private readonly problem: Problem) {
    const { program } = this;
    const cases = casesOf(problem);
    const size = cases.length * problem.network.corridors.reduce((sum, corridor) => sum + 1 + corridor.maxAdd, 0);
    if (size > MAX_SIZE) {
      throw new Error(
        `EXACT takes up to ${MAX_SIZE} circuits over all cases, not ${size}. List fewer outages, or use REFINE.`,
      );
    }
    this.built = problem.network.corridors.map(({ maxAdd, cost }) =>
      Array.from({ length: maxAdd }, () => program.binary(cost)),
    );
    for (const columns of this.built) {
      for (let k = 1; k < columns.length; k++)
        program.require(
          0,
          [
            [columns[k - 1], 1],
            [columns[k], -1],
          ],
          Infinity,
        );
    }
    this.operations = problem.scenarios.map((scenario) => this.operate(applyScenario(problem.network, scenario)));
    for (const { scenario, outage } of cases) this.addCase(this.operations[scenario], outage);
  }

  private operate(network: Network): Operation {
    const least = network.buses.map((bus) => (bus.inService ? -bus.pdMw : 0));
    const most = [...least];
    const output = network.generators.map((unit) => {
      const [lower, upper] = unit.inService && network.buses[unit.bus].inService ? this.range(unit) : [0, 0];
      least[unit.bus] += lower;
      most[unit.bus] += upper;
      return this.program.continuous(lower, upper);
    });
    return { network, incident: corridorsByBus(network), references: referenceBuses(network), output, least, most };
  }

  private range({ pgMw, pminMw, pmaxMw }: Generator): [number, number] {
    return this.problem.settings.redispatch
      ? [pminMw ?? Math.min(0, pgMw, pmaxMw ?? 0), pmaxMw ?? Infinity]
      : [pgMw, pgMw];
  }

  private addCase(operation: Operation, outage: number): void {
    const { program, problem } = this;
    const { network, incident, references } = operation;
    const { buses, corridors } = network;
    const ratingFactor = outage === INTACT ? 1 : problem.settings.emergencyRatingFactor;
    const unlimited = flowBound(operation);
    const circuits = corridors.map((corridor, k) => {
      const usable = isUsable(network, corridor);
      const lost = usable && k === outage ? 1 : 0;
      const existing = usable ? Math.max(corridor.circuits - lost, 0) : 0;
      // An outage of an empty corridor takes the first circuit built there.
      const candidates = usable ? this.built[k].slice(corridor.circuits === 0 ? lost : 0) : [];
      const rating = corridor.ratingMva ? corridor.ratingMva * ratingFactor : unlimited;
      const shift = corridor.shiftDeg * PER_DEGREE;
      return { existing, candidates, rating, shift, span: rating * Math.abs(reactancePu(corridor)) + Math.abs(shift) };
    });
    const standing = circuits.map(({ existing, span }) => (existing > 0 ? span : Infinity));
    const reach = distances(network, incident, standing, references);
    const angleOf = (bus: number): number => buses[bus].vaDeg * PER_DEGREE;
    // No path has more corridors than there are buses, so no two angles need be further apart than this.
    const longest = circuits
      .map(({ span }) => span)
      .sort((a, b) => b - a)
      .slice(0, buses.length - 1);
    const widest =
      longest.reduce((a, b) => a + b, 0) + 2 * Math.max(0, ...references.map((bus) => Math.abs(angleOf(bus))));

    const angle = buses.map((_, bus) =>
      references.includes(bus) ? program.continuous(angleOf(bus), angleOf(bus)) : program.continuous(),
    );
    const inflow = buses.map((): Term[] => []);
    const supply = buses.map((): Term[] => []);
    const carry = (balance: Term[][], k: number, column: number, times: number): void => {
      balance[corridors[k].fromBus].push([column, -times]);
      balance[corridors[k].toBus].push([column, times]);
    };
    circuits.forEach(({ existing, candidates, rating, shift }, k) => {
      const { fromBus, toBus } = corridors[k];
      if (existing + candidates.length === 0) return;
      // `natural` is what Ohm's law makes one circuit carry, whether or not there is one.
      const apart = existing > 0 ? 0 : (distances(network, incident, standing, [fromBus], toBus).get(toBus) ?? widest);
      const big = existing > 0 ? rating : (apart + Math.abs(shift)) / Math.abs(reactancePu(corridors[k]));
      const natural = program.continuous(-big, big);
      program.require(
        shift,
        [
          [angle[fromBus], 1],
          [angle[toBus], -1],
          [natural, -reactancePu(corridors[k])],
        ],
        shift,
      );
      if (existing > 0) carry(inflow, k, natural, existing);
      for (const built of candidates) {
        const flow = program.continuous(-rating, rating);
        carry(inflow, k, flow, 1);
        for (const sign of [1, -1]) {
          program.require(
            -Infinity,
            [
              [flow, sign],
              [built, -rating],
            ],
            0,
          );
          program.require(
            -Infinity,
            [
              [flow, sign],
              [natural, -sign],
              [built, big],
            ],
            big,
          );
        }
      }
      // A second, imaginary commodity reaches every cut-off bus with power: a balanced island would still be unserved.
      if (reach.has(fromBus) && reach.has(toBus)) return;
      const cutOff = buses.length - reach.size;
      const token = program.continuous(-cutOff, cutOff);
      carry(supply, k, token, 1);
      for (const sign of existing > 0 ? [] : [1, -1])
        program.require(
          -Infinity,
          [
            [token, sign],
            [candidates[0], -cutOff],
          ],
          0,
        );
    });

    network.generators.forEach((unit, k) => inflow[unit.bus].push([operation.output[k], 1]));
    buses.forEach(({ inService, pdMw, gsMw }, bus) => {
      const dispatched = problem.settings.redispatch && network.generators.some((unit) => unit.bus === bus);
      if (!inService || (references.includes(bus) && !dispatched)) return;
      const powered = operation.least[bus] > 1e-9 || operation.most[bus] < -1e-9;
      // Conductance draws nothing at a bus that stays dead.
      const drawn = reach.has(bus) || powered ? [gsMw] : [0, gsMw];
      program.require(pdMw + Math.min(...drawn), inflow[bus], pdMw + Math.max(...drawn));
      if (!reach.has(bus)) program.require(Number(powered), supply[bus], Number(powered));
    });
  }
}

/**
 * More than any circuit can carry: all the power that is injected or drawn, plus what phase shifts and the references'
 * angles drive around loops. Negative reactances can magnify flows, so with them it is ten times as much.
 */
function flowBound({ network, least, most, references }: Operation): number {
  const { buses, corridors } = network;
  const spread = 2 * Math.max(0, ...references.map((bus) => Math.abs(buses[bus].vaDeg - buses[references[0]].vaDeg)));
  let bound = 1;
  buses.forEach(
    (bus, k) =>
      (bound += Math.abs(bus.gsMw) + Math.max(-least[k], least[k] === most[k] ? most[k] : Math.max(least[k], 0))),
  );
  for (const corridor of corridors.filter((one) => isUsable(network, one))) {
    const { shiftDeg, circuits, maxAdd } = corridor;
    bound += ((circuits + maxAdd) * (Math.abs(shiftDeg) + spread) * PER_DEGREE) / Math.abs(reactancePu(corridor));
  }
  return corridors.some((corridor) => corridor.xPu < 0) ? 10 * bound : bound;
}
