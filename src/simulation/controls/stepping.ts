import type { Controls, SwitchedShunt, TapChanger } from '../../grid/devices.js';
import type { InService } from '../../grid/in-service.js';
import { isUsable, type Network } from '../../grid/network.js';

const MAX_ROUNDS = 40;
/** A device that has turned round this often is hunting, since its band is narrower than its step. It then stays put. */
const MAX_REVERSALS = 2;
/** A device with steps goes this part of the way that it seems to need, so that it stops at the first step in its band. */
const CAUTION = 0.7;

/** A switched shunt, a tap changer or a phase shifter. Its position is its Mvar, its ratio or its angle. */
export interface SteppingDevice {
  source: SwitchedShunt | TapChanger;
  initial: number;
  /** Ascending. A continuous one may also be anywhere between. */
  steps: number[];
  continuous: boolean;
  /** The band of its quantity, and how near to that counts as within. */
  min: number;
  max: number;
  tolerance: number;
  /** Devices that regulate the same thing share the work. */
  quantity: string;
}

/** What the loop needs of a power flow. */
export interface SteppingModel {
  place(device: SteppingDevice, position: number): void;
  /** What the device regulates. Null while that or the device is dead. */
  read(device: SteppingDevice): number | null;
  /** What that would be at another position, roughly. It leaves the state as it is. */
  estimate(device: SteppingDevice, from: number, to: number): number;
  /** Solves again after `move`. If that finds no solution, it goes back to the last voltages and gives false. */
  solveAfter(move: () => void): boolean;
}

/** The outermost loop: it moves the devices that are outside their bands, and solves again, until all are at rest. */
export class SteppingControls {
  readonly devices: SteppingDevice[];
  readonly positions: Float64Array;

  constructor(
    network: Network,
    private readonly controls: Controls,
    modelsVoltage: boolean,
    private readonly model: SteppingModel,
  ) {
    const all = controls === 'OFF' ? [] : steppingDevices(network);
    this.devices = all.filter(({ source }) => modelsVoltage || ('regulates' in source && source.regulates === 'MW'));
    this.positions = Float64Array.from(this.devices, ({ initial }) => initial);
  }

  /** The intact network starts from the positions that it came with, and a contingency from those of `start`. */
  begin({ intact }: InService, start?: ArrayLike<number>): void {
    this.devices.forEach(({ initial }, k) => this.place(k, intact || !start ? initial : start[k]));
  }

  /** After a change of impedances, which leaves each transformer in the position that it came with. */
  placeAgain(): void {
    this.devices.forEach((device, k) => 'corridor' in device.source && this.model.place(device, this.positions[k]));
  }

  moveIn({ intact }: InService): boolean {
    return this.devices.length > 0 && (intact || this.controls === 'ALWAYS');
  }

  /** Switches every capacitor in, for a case that has no solution without. False if none was out. */
  switchAllIn(): boolean {
    const before = this.positions.slice();
    this.devices.forEach(({ source, steps }, k) => 'stepsMvar' in source && this.place(k, steps.at(-1)!));
    return this.positions.some((position, k) => position !== before[k]);
  }

  /** To be called on a solved state, which it leaves solved. */
  settle(): void {
    const { devices, positions, model } = this;
    const [direction, reversals] = [new Int8Array(devices.length), new Int8Array(devices.length)];
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const needs = devices.flatMap((device, k) => {
        const stopped = reversals[k] >= (device.continuous ? MAX_ROUNDS : MAX_REVERSALS);
        const change = stopped ? 0 : this.changeNeeded(device, positions[k]);
        return this.nextPosition(k, change) === positions[k] ? [] : { k, change };
      });
      if (needs.length === 0) return;

      const sharing = new Map<string, number>();
      for (const { k } of needs) sharing.set(devices[k].quantity, (sharing.get(devices[k].quantity) ?? 0) + 1);
      const before = positions.slice();
      const solved = model.solveAfter(() => {
        for (const { k, change } of needs) {
          if (direction[k] * change < 0) reversals[k]++;
          direction[k] = Math.sign(change);
          this.place(k, this.nextPosition(k, change / sharing.get(devices[k].quantity)! / (1 + reversals[k] / 2)));
        }
      });
      if (!solved) return void model.solveAfter(() => before.forEach((position, k) => this.place(k, position)));
    }
  }

  /** The change of position that would bring the device just into its band. 0 if it is there, or has no say. */
  private changeNeeded(device: SteppingDevice, position: number): number {
    const { steps, min, max, tolerance } = device;
    const value = this.model.read(device);
    if (value === null || (value >= min - tolerance && value <= max + tolerance)) return 0;
    const range = steps.at(-1)! - steps[0];
    const slope = (this.model.estimate(device, position, position + range / 1000) - value) / (range / 1000);
    if (!(Math.abs(slope * range) > 100 * tolerance)) return 0;
    const inside = Math.min(10 * tolerance, (max - min) / 2);
    return ((value < min ? min + inside : max - inside) - value) / slope;
  }

  private nextPosition(k: number, change: number): number {
    const [{ steps, continuous }, position] = [this.devices[k], this.positions[k]];
    const sign = Math.sign(change);
    const ahead = steps.filter((step) => sign * (step - position) > 1e-9).sort((a, b) => sign * (a - b));
    if (ahead.length === 0) return position;
    if (continuous) return position + sign * Math.min(Math.abs(change), Math.abs(ahead.at(-1)! - position));
    return ahead.findLast((step) => Math.abs(step - position) <= CAUTION * Math.abs(change)) ?? ahead[0];
  }

  private place(k: number, position: number): void {
    if (this.positions[k] === position) return;
    this.positions[k] = position;
    this.model.place(this.devices[k], position);
  }
}

function steppingDevices(network: Network): SteppingDevice[] {
  const shunts = (network.switchedShunts ?? []).map((source) => {
    const { initialMvar: initial, stepsMvar: steps, continuous, vminPu: min, vmaxPu: max, regulatedBus } = source;
    return { source, initial, steps, continuous, min, max, tolerance: 1e-6, quantity: `VOLTAGE ${regulatedBus}` };
  });
  const changers = (network.tapChangers ?? []).flatMap((source) => {
    const { regulates, lowest, highest, min, max } = source;
    const corridor = network.corridors[source.corridor];
    if (!isUsable(network, corridor)) return [];
    const count = Math.max(source.positions, 2);
    const steps = Array.from({ length: count }, (_, k) => lowest + ((highest - lowest) * k) / (count - 1));
    const ofVoltage = regulates === 'VOLTAGE';
    return {
      ...{ source, initial: regulates === 'MW' ? corridor.shiftDeg : corridor.tap, steps, min, max },
      continuous: source.positions === 0,
      tolerance: ofVoltage ? 1e-6 : 1e-4,
      quantity: `${regulates} ${ofVoltage ? source.regulatedBus : source.corridor}`,
    };
  });
  return [...shunts, ...changers].filter(({ steps }) => steps.at(-1)! > steps[0]);
}
