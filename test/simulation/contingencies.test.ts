import { describe, expect, test } from 'vitest';
import { InService, NO_OUTAGE, type Outage } from '../../src/grid/in-service.js';
import { emptyPlan } from '../../src/grid/plan.js';
import { AcSimulator } from '../../src/simulation/ac.js';
import { chooser, randomNetwork } from '../criteria/random-problems.js';
import { meshedGrid } from '../support/meshed-grid.js';

const RULES = [
  { survivor: 'MOST_DEMAND', balance: 'DISTRIBUTED' },
  { survivor: 'MOST_DEMAND', balance: 'REFERENCE' },
  { survivor: 'REFERENCE', balance: 'REFERENCE' },
] as const;

describe('a contingency from the factors of the intact network', () => {
  test.each(RULES)('has the solution of Newton’s method under %j', (rules) => {
    const network = meshedGrid(12, 1);
    const { below } = chooser(1);
    const outages: Outage[] = network.corridors.map((_, corridor) => ({ ...NO_OUTAGE, corridors: [corridor] }));
    for (let k = 0; rules.survivor === 'MOST_DEMAND' && k < network.generators.length; k++) {
      const [corridors, buses] = [[0, 0].map(() => below(network.corridors.length)), [below(network.buses.length)]];
      outages.push({ ...NO_OUTAGE, generators: [k] }, { ...NO_OUTAGE, corridors }, { ...NO_OUTAGE, buses });
    }
    const [quick, plain] = [0, 0].map(() => new AcSimulator(network, { reactiveLimits: 'SWITCHING' }));
    const inService = new InService(network, rules).set(emptyPlan(network), NO_OUTAGE);
    expect(quick.simulateInService(inService).converged).toBe(true);
    const start = quick.save();
    const limitsOf = (state: Float64Array) => String(state.subarray(-network.generators.length));

    let [switching, otherSteps] = [0, 0];
    for (const outage of outages) {
      // A state that the simulator did not save itself has no factors.
      const expected = plain.simulateInService(inService.lose(outage), start);
      const found = quick.simulateInService(inService, start);
      expect(found.converged).toBe(expected.converged);
      if (!found.converged || !expected.converged) continue;
      for (const [field, tolerance] of [['vmPu', 1e-6] as const, ['pFromMw', 1e-4] as const]) {
        const differences = Array.from(found[field], (value, k) => Math.abs(value - expected[field][k]));
        expect(Math.max(...differences)).toBeLessThan(tolerance);
      }
      switching += Number(limitsOf(quick.save()) !== limitsOf(start));
      otherSteps += Number(found.iterations !== expected.iterations);
      // Where it has to fall back on Newton's method, it has first spent up to 20 steps.
      if (outage.corridors.length === 1) expect(found.iterations).toBeLessThan(expected.iterations + 12);
    }
    expect(switching).toBeGreaterThan(10);
    expect(otherSteps).toBeGreaterThan(outages.length / 4);
  });

  test('in haste, has the same solution, or is given up in fewer steps', () => {
    const network = meshedGrid(8, 1);
    // No voltage carries this load over one of its two circuits.
    const spur = network.corridors.find(({ key }) => key.endsWith('s'))!;
    Object.assign(spur, { circuits: 2, xPu: 12 });
    const [patient, hasty] = [false, true].map((hasty) => {
      const simulator = Object.assign(new AcSimulator(network, { reactiveLimits: 'SWITCHING' }), { hasty });
      const inService = new InService(network, RULES[0]).set(emptyPlan(network), NO_OUTAGE);
      expect(simulator.simulateInService(inService).converged).toBe(true);
      const start = simulator.save();
      return network.corridors.map((_, corridor) => {
        const flow = simulator.simulateInService(inService.lose({ ...NO_OUTAGE, corridors: [corridor] }), start);
        return { vmPu: flow.converged ? Array.from(flow.vmPu) : null, steps: flow.iterations };
      });
    });
    expect(hasty.map(({ vmPu }) => vmPu)).toEqual(patient.map(({ vmPu }) => vmPu));
    const lost = network.corridors.indexOf(spur);
    expect(hasty[lost].vmPu).toBeNull();
    expect(hasty[lost].steps).toBeLessThan(patient[lost].steps);
  });

  test('does not depend on the contingencies before it', () => {
    const network = meshedGrid(10, 2);
    const voltagesIn = (order: number[]) => {
      const simulator = new AcSimulator(network, { reactiveLimits: 'SWITCHING' });
      const inService = new InService(network, RULES[0]).set(emptyPlan(network), NO_OUTAGE);
      simulator.simulateInService(inService);
      const start = simulator.save();
      return new Map(
        order.map((corridor) => {
          const flow = simulator.simulateInService(inService.lose({ ...NO_OUTAGE, corridors: [corridor] }), start);
          return [corridor, flow.converged && Array.from(flow.vmPu)];
        }),
      );
    };
    const order = [...network.corridors.keys()];
    expect(voltagesIn(order.toReversed())).toEqual(voltagesIn(order));
  });
});

test('the buses that an outage cuts off are those that a walk from the reference does not reach', () => {
  for (let seed = 1; seed <= 60; seed++) {
    const network = randomNetwork(seed, 9, 12);
    const inService = new InService(network, RULES[2]).set(emptyPlan(network), NO_OUTAGE);
    for (const corridor of network.corridors.keys()) {
      const { circuits, island, references, energized } = inService.lose({ ...NO_OUTAGE, corridors: [corridor] });
      const reached = new Set(references.map(({ bus }) => bus));
      for (const bus of reached) {
        network.corridors.forEach(({ fromBus, toBus }, k) => {
          if (circuits[k] > 0 && (fromBus === bus || toBus === bus)) reached.add(fromBus).add(toBus);
        });
      }
      expect(new Set([...island.keys()].filter((bus) => island[bus] >= 0))).toEqual(reached);
      expect(new Set(energized.subarray(0, inService.energizedCount))).toEqual(reached);
    }
  }
});

test('a contingency does not depend on which was the first after the intact network', () => {
  const network = meshedGrid(12, 1);
  const reference = network.buses.findIndex((bus) => bus.reference);
  const atReference = network.corridors.findIndex(({ fromBus }) => fromBus === reference);
  const voltagesAfter = (...corridors: number[]) => {
    const simulator = new AcSimulator(network, { reactiveLimits: 'SWITCHING' });
    const inService = new InService(network, RULES[0]).set(emptyPlan(network), NO_OUTAGE);
    simulator.simulateInService(inService);
    const start = simulator.save();
    const last = corridors
      .map((k) => simulator.simulateInService(inService.lose({ ...NO_OUTAGE, corridors: [k] }), start))
      .at(-1)!;
    return last.converged ? Array.from(last.vmPu) : expect.unreachable();
  };
  expect(voltagesAfter(atReference, 100)).toEqual(voltagesAfter(100));
});
