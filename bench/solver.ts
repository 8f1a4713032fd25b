// The workload of klu_newton.c, on the simulator that the search uses, called as the search calls it.
import { resolve } from 'node:path';
import { readPaths } from '../src/cli/input.js';
import { readNetwork } from '../src/formats/read.js';
import { emptyPlan } from '../src/grid/plan.js';
import { AcSimulator } from '../src/simulation/ac.js';
import { type Converged, INTACT, type Simulation } from '../src/simulation/simulator.js';

const CHANGES = 20;

function converged(simulation: Simulation): Converged {
  if (simulation.converged) return simulation;
  throw new Error(`No convergence: ${simulation.failure}.`);
}

async function measure(path: string | undefined) {
  if (!path) throw new Error('Usage: npm run -s bench:solver -- CASE.m');
  const { network, branches } = await readNetwork(await readPaths([resolve(process.env.INIT_CWD ?? '.', path)]));
  const live = branches.filter(({ corridor }) => network.corridors[corridor].inService);
  const changes = Array.from({ length: CHANGES }, (_, k) => live[Math.floor((k * (live.length - 1)) / (CHANGES - 1))]);
  const simulator = new AcSimulator(network, { reactiveLimits: 'OFF' });
  const plan = emptyPlan(network);
  converged(simulator.simulate(plan, INTACT));
  const base = simulator.save();

  let best = Infinity;
  let checksum = 0;
  for (let pass = 0, begun = performance.now(); pass < 3 || performance.now() - begun < 1500; pass++) {
    const start = performance.now();
    checksum = 0;
    for (const { corridor } of changes) {
      const { fromBus, toBus } = network.corridors[corridor];
      plan[corridor] = 1;
      const { vmPu, vaRad } = converged(simulator.simulate(plan, INTACT, base));
      plan[corridor] = 0;
      checksum += vmPu[toBus] + Math.abs(vaRad[fromBus] - vaRad[toBus]);
    }
    best = Math.min(best, ((performance.now() - start) * 1000) / CHANGES);
  }
  return `{"buses":${network.buses.length},"microsecondsPerSolve":${best.toFixed(2)},"checksum":${checksum.toFixed(6)}}`;
}

await measure(process.argv[2]).then(console.log, (error) => {
  console.error(error.message);
  process.exitCode = 1;
});
