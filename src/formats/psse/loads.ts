import type { RawFile } from './file.js';

/** What a bus's loads draw at 1 pu, as the parts that go with the voltage to the power of 0, 1 and 2. */
type Parts = [power: number, current: number, admittance: number];

export const SHARES = {
  pdMw: ['pCurrentShare', 'pAdmittanceShare'],
  qdMvar: ['qCurrentShare', 'qAdmittanceShare'],
} as const;

/** Sums the loads of each bus, and keeps the shares of them that vary with its voltage. */
export function readLoads(raw: RawFile): void {
  const { buses, report } = raw.draft;
  const demands = new Map<number, Record<keyof typeof SHARES, Parts>>();
  for (const record of raw.records('load')) {
    const position = record.bus('I');
    const bus = buses.list[position];
    const [pl, ql, ip, iq, yp, yq] = ['PL', 'QL', 'IP', 'IQ', 'YP', 'YQ'].map((column) => record.finite(column, 0));
    if (record.code('STATUS', 0, 1, 1) !== 1 || !bus) continue;
    const embedded = [record.finite('DGENP', 0), record.finite('DGENQ', 0)];
    const [embeddedMw, embeddedMvar] = record.number('DGENF', 0) === 1 ? embedded : [0, 0];
    if (embeddedMw || embeddedMvar) {
      const message = 'Distributed generation was subtracted from the demand of these buses';
      report.warn(record.place('DGENP'), message, bus.key);
    }
    const demand = demands.get(position) ?? { pdMw: [0, 0, 0], qdMvar: [0, 0, 0] };
    demands.set(position, demand);
    [pl - embeddedMw, ip, yp].forEach((part, power) => (demand.pdMw[power] += part));
    // YQ is an admittance, so it is negative for an inductive load.
    [ql - embeddedMvar, iq, -yq].forEach((part, power) => (demand.qdMvar[power] += part));
  }
  for (const [position, demand] of demands) {
    const bus = buses.list[position];
    for (const field of ['pdMw', 'qdMvar'] as const) {
      const [power, current, admittance] = demand[field];
      const total = (bus[field] = power + current + admittance);
      if (!current && !admittance) continue;
      if (Math.abs(total) > 1e-6 * (Math.abs(current) + Math.abs(admittance))) {
        bus[SHARES[field][0]] = current / total || 0;
        bus[SHARES[field][1]] = admittance / total || 0;
        continue;
      }
      const vmPu = bus.vmPu || 1;
      bus[field] = power + current * vmPu + admittance * vmPu ** 2;
      const message = "Loads whose parts cancel at 1 pu were frozen at the file's voltage, at these buses";
      report.warn(bus.origin, message, bus.key);
    }
  }
}
