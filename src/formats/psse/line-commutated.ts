// The steady state of a line-commutated HVDC line, in kV, kA, ohms, MW and radians. For N bridges on a valve-side
// voltage E, with the firing or extinction angle θ and the overlap μ:
//
//   Vd = N (3√2/π E cos θ − 3/π Xc Id ∓ 2 Rc Id)          − at a rectifier, + at an inverter
//   cos(θ + μ) = cos θ − √2 Xc Id / E
//   Q/P = (2μ + sin 2θ − sin 2(θ + μ)) / (cos 2θ − cos 2(θ + μ))

export interface Bridges {
  /** 1 for a rectifier, −1 for an inverter. */
  side: 1 | -1;
  count: number;
  resistance: number;
  reactance: number;
  /** The valve-side voltage at a tap of 1. It falls as the tap rises. */
  voltage: number;
  leastAngle: number;
  mostAngle: number;
  tap: number;
  /** Both are `tap` where it does not move. */
  lowestTap: number;
  highestTap: number;
  tapStep: number;
}

export interface DcLine {
  resistance: number;
  /** The power at one end, or the current. */
  order: { of: 'rectifier' | 'inverter' | 'current'; value: number };
  /** What the inverter's voltage plus `compounding` times the current is held at. */
  voltage: number;
  compounding: number;
  /** Below this voltage at the inverter, a power order becomes the current that it means at `voltage`. */
  switchVoltage: number;
  /** The share by which the order falls while the rectifier is at its least angle. */
  margin: number;
}

export interface DcState {
  current: number;
  /** At the rectifier and the inverter. */
  voltages: [number, number];
}

const NO_LOAD = (3 * Math.SQRT2) / Math.PI;
const MOST_ROUNDS = 200;

/** The state that the order leads to, or null if the line cannot carry it. Without converters, they limit nothing. */
export function dcStateOf(line: DcLine, converters?: [Bridges, Bridges]): DcState | null {
  const { resistance, compounding, order } = line;
  const settle = ({ of, value }: DcLine['order']): (DcState & { isLimited: boolean }) | null => {
    for (let round = 0, current = 0; round < MOST_ROUNDS; round++) {
      const [rectifier, inverter] = converters?.map((end) => highestVoltage(end, current)) ?? [Infinity, Infinity];
      const held = Math.min(line.voltage - compounding * current, inverter);
      const received = Math.min(held, rectifier - resistance * current);
      if (!(received > 0)) return null;
      const sent = received + resistance * current;
      const next = of === 'current' ? value : value / (of === 'rectifier' ? sent : received);
      if (Math.abs(next - current) < 1e-13) return { current, voltages: [sent, received], isLimited: received < held };
      current = next;
    }
    return null;
  };
  const ordered = settle(order);
  const switches = order.of !== 'current' && (ordered?.voltages[1] ?? 0) < line.switchVoltage;
  const inForce = switches ? ({ of: 'current', value: order.value / line.voltage } as const) : order;
  const state = settle(inForce);
  return state?.isLimited ? settle({ ...inForce, value: inForce.value * (1 - line.margin) }) : state;
}

/** What a converter draws from its bus in a state. An inverter's MW are negative. */
export function drawOf(bridges: Bridges, dcVoltage: number, current: number): { mw: number; mvar: number } {
  const { side, count, resistance, reactance, voltage, tapStep } = bridges;
  // This is the cosine of the angle, per unit of tap.
  const slope = (dcVoltage + dropOf(bridges, current)) / (count * NO_LOAD * voltage);
  const wanted = clamp(bridges.tap, Math.cos(bridges.mostAngle) / slope, Math.cos(bridges.leastAngle) / slope);
  const steps = (wanted - bridges.tap) / tapStep;
  const stepped = tapStep > 0 ? bridges.tap + Math.sign(steps) * Math.ceil(Math.abs(steps) - 1e-9) * tapStep : wanted;
  const tap = clamp(stepped, bridges.lowestTap, bridges.highestTap);

  const angle = Math.acos(clamp(slope * tap, -1, 1));
  const end = Math.acos(clamp(Math.cos(angle) - (Math.SQRT2 * reactance * current * tap) / voltage, -1, 1));
  const ratio =
    end - angle < 1e-6
      ? Math.tan(angle)
      : (2 * (end - angle) + Math.sin(2 * angle) - Math.sin(2 * end)) / (Math.cos(2 * angle) - Math.cos(2 * end));
  const mw = side * dcVoltage * current + 2 * count * resistance * current ** 2;
  return { mw, mvar: Math.abs(mw * ratio) };
}

function highestVoltage(bridges: Bridges, current: number): number {
  const { count, voltage, lowestTap, leastAngle } = bridges;
  return count * NO_LOAD * (voltage / lowestTap) * Math.cos(leastAngle) - dropOf(bridges, current);
}

function dropOf({ side, count, resistance, reactance }: Bridges, current: number): number {
  return count * ((3 / Math.PI) * reactance + 2 * side * resistance) * current;
}

function clamp(value: number, least: number, most: number): number {
  return Math.min(most, Math.max(least, value));
}
