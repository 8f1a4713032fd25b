// A simulator of your own: DC power flow that also charges each corridor's losses to its two buses.
// docs/library.md explains the interface, and how the operator registers a module like this one.
// It needs nothing from Gridwright. `simulate` is asynchronous, so it could as well call another program.

const BASE_MVA = 100;

/** @type {import('gridwright').SimulatorFactory} */
export default function lossyDc({ buses, generators, corridors }) {
  const injectionMw = buses.map((bus) => -bus.pdMw - bus.gsMw);
  for (const unit of generators) if (unit.inService) injectionMw[unit.bus] += unit.pgMw;

  return {
    modelsVoltage: false,

    async simulate(plan, outage) {
      const lines = corridors
        .map((corridor, k) => ({ ...corridor, k, circuits: corridor.circuits + plan[k] - (k === outage ? 1 : 0) }))
        .filter((line) => line.circuits > 0 && line.inService)
        .filter((line) => buses[line.fromBus].inService && buses[line.toBus].inService);
      const energized = new Set([...buses.keys()].filter((bus) => buses[bus].reference && buses[bus].inService));
      for (const bus of energized) {
        for (const { fromBus, toBus } of lines) if (fromBus === bus || toBus === bus) energized.add(fromBus).add(toBus);
      }

      // Gauss-Seidel: each bus in turn takes the angle that balances it.
      const vaRad = buses.map(() => 0);
      const mwPerRad = (line) => (line.circuits * BASE_MVA) / (line.xPu * line.tap);
      const flowMw = (line) =>
        mwPerRad(line) * (vaRad[line.fromBus] - vaRad[line.toBus] - (line.shiftDeg * Math.PI) / 180);
      const halfLossMw = (line) => (line.rPu * flowMw(line) ** 2) / (2 * line.circuits * BASE_MVA);
      const unknown = [...energized]
        .filter((bus) => !buses[bus].reference)
        .map((bus) => ({ bus, attached: lines.filter((line) => line.fromBus === bus || line.toBus === bus) }));

      for (let iterations = 1; iterations <= 100_000; iterations++) {
        let worstMw = 0;
        for (const { bus, attached } of unknown) {
          let surplusMw = injectionMw[bus];
          for (const line of attached) surplusMw -= (line.fromBus === bus ? 1 : -1) * flowMw(line) + halfLossMw(line);
          vaRad[bus] += surplusMw / attached.reduce((sum, line) => sum + mwPerRad(line), 0);
          worstMw = Math.max(worstMw, Math.abs(surplusMw));
        }
        if (!Number.isFinite(worstMw)) return { converged: false, iterations, failure: 'DIVERGED' };
        if (worstMw > 1e-7) continue;

        const [pFromMw, pToMw, none] = [0, 0, 0].map(() => corridors.map(() => 0));
        for (const line of lines.filter(({ fromBus }) => energized.has(fromBus))) {
          pFromMw[line.k] = halfLossMw(line) + flowMw(line);
          pToMw[line.k] = halfLossMw(line) - flowMw(line);
        }
        const vmPu = buses.map((_, bus) => (energized.has(bus) ? 1 : 0));
        return { converged: true, iterations, vmPu, vaRad, pFromMw, pToMw, qFromMvar: none, qToMvar: none };
      }
      return { converged: false, iterations: 100_000, failure: 'ITERATION_LIMIT' };
    },
  };
}
