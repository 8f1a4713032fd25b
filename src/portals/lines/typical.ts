import type { LineRules, TypicalLine } from '../request.js';

/** Round figures for overhead lines at 50 Hz: kV, ohms a km of resistance and reactance, µS a km, and amperes. */
const BUILT_IN = [
  [66, 0.19, 0.41, 2.8, 470],
  [110, 0.12, 0.39, 2.9, 650],
  [150, 0.08, 0.4, 2.9, 850],
  [220, 0.06, 0.3, 3.9, 1300],
  [300, 0.04, 0.27, 4.2, 1900],
  [400, 0.03, 0.25, 4.4, 2600],
  [500, 0.02, 0.27, 4.3, 3000],
  [750, 0.013, 0.28, 4.1, 4000],
];
/** A line takes the entry nearest to its voltage, if that is within this factor. */
const REACH = 1.25;

/** The typical line of this voltage, with the current of its entry. Null if the table has none near it. */
export function typicalLine(baseKv: number, { typical, frequencyHz }: LineRules): TypicalLine | null {
  const faster = (frequencyHz ?? 50) / 50;
  const table =
    typical ??
    BUILT_IN.map(([kv, r, x, b, amperes]) => ({
      ...{ baseKv: kv, rOhmPerKm: r, xOhmPerKm: faster * x, bMicrosiemensPerKm: faster * b },
      ratingMva: (Math.sqrt(3) * kv * amperes) / 1000,
    }));
  const apart = (entry: TypicalLine): number => Math.max(entry.baseKv / baseKv, baseKv / entry.baseKv);
  const entry = table
    .filter((one) => apart(one) <= REACH)
    .sort((a, b) => apart(a) - apart(b))
    .at(0);
  return entry ? { ...entry, baseKv, ratingMva: (entry.ratingMva * baseKv) / entry.baseKv } : null;
}
