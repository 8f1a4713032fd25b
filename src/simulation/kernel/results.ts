// Results in the network's own order.
import { voltage } from './memory';
import { times, timesConjugate } from './vectors';

/** Splits the bus array `source` into two runs of f64 at `out`. `ranks` holds one i32 a bus: its byte offset. */
export function gather(count: usize, ranks: usize, source: usize, out: usize): void {
  const run = count << 3;
  for (let end = out + run; out < end; out += 8, ranks += 4) {
    const both = v128.load(source + load<u32>(ranks));
    v128.store64_lane(out, both, 0);
    v128.store64_lane(out + run, both, 1);
  }
}

/**
 * Writes four runs of f64 at `out`: P and Q into the from ends, then into the to ends.
 * A corridor takes 80 bytes: i32 from bus and to bus; f64 circuits times the power base; Yff, Yft, Ytf, Ytt of a circuit.
 */
export function flows(count: usize, corridor: usize, out: usize): void {
  const run = count << 3;
  for (let end = out + run, v = voltage; out < end; out += 8, corridor += 80) {
    const sending = v128.load(v + load<u32>(corridor));
    const receiving = v128.load(v + load<u32>(corridor, 4));
    const scale = v128.load64_splat(corridor, 8);
    const intoFrom = f64x2.add(times(sending, corridor + 16), times(receiving, corridor + 32));
    const intoTo = f64x2.add(times(sending, corridor + 48), times(receiving, corridor + 64));
    const atFrom = f64x2.mul(timesConjugate(sending, intoFrom), scale);
    const atTo = f64x2.mul(timesConjugate(receiving, intoTo), scale);
    v128.store64_lane(out, atFrom, 0);
    v128.store64_lane(out + run, atFrom, 1);
    v128.store64_lane(out + 2 * run, atTo, 0);
    v128.store64_lane(out + 3 * run, atTo, 1);
  }
}
