import { correctionAt, type TapChanger } from '../../grid/devices.js';
import { parseDecimal } from '../files/text.js';
import { type RawLine, splitFields } from './fields.js';
import type { RawFile } from './file.js';

export interface Impedance {
  r: number;
  x: number;
}

/** An impedance correction table: the two parts of its factor, by turns ratio or by phase shift. */
export interface Correction {
  real: TapChanger['correction'];
  imaginary: TapChanger['correction'];
}

/** The tables by number. One that cannot be right is left out, and the transformers that name it say so. */
export function readCorrections(raw: RawFile): Map<number, Correction> {
  const numbersOf = ({ text }: RawLine): number[] =>
    splitFields(text, 300).fields.map((field) => (field === '' ? 0 : (parseDecimal(field) ?? NaN)));
  const lines = raw.lines('correction').map(numbersOf);
  const isComplex = hasComplexFactors(raw.version, lines[0]);
  const records: number[][] = [];
  for (const numbers of lines) {
    // A complex table goes on over lines that hold only whole points.
    if (isComplex && numbers.length % 3 === 0 && records.length > 0) records.at(-1)!.push(...numbers);
    else records.push(numbers);
  }
  return new Map(
    records.flatMap(([number, ...values]) => {
      const table = tableOf(values, isComplex ? 3 : 2);
      return table ? [[number, table]] : [];
    }),
  );
}

/** Factors became complex in the course of version 34, so the first record has the last word. */
function hasComplexFactors(version: number, first: number[] = []): boolean {
  const table = tableOf(first.slice(1), 3);
  const isPlausible = table?.real.every(([, factor], point) => factor > Math.abs(table.imaginary[point][1]));
  return version >= 34 && first.length % 3 === 1 && (Boolean(isPlausible) || !tableOf(first.slice(1), 2));
}

/** A factor of 0 ends the points, whose positions must ascend. */
function tableOf(values: number[], stride: number): Correction | null {
  const table: Correction = { real: [], imaginary: [] };
  for (let at = 0; at + 1 < values.length; at += stride) {
    const [position, real, imaginary = 0] = values.slice(at, at + stride);
    if (real === 0 && imaginary === 0) break;
    const ascends = position > (table.real.at(-1)?.[0] ?? -Infinity);
    if (!ascends || !(real > 0) || !Number.isFinite(position + real + imaginary)) return null;
    table.real.push([position, real]);
    table.imaginary.push([position, imaginary]);
  }
  return table.real.length > 0 ? table : null;
}

/** The control mode says whether a table goes by the phase shift. Without one, its range does, as in PSS/E. */
export function goesByAngle({ real }: Correction, mode: number): boolean {
  if ([1, 2, 3, 5].includes(Math.abs(mode))) return Math.abs(mode) >= 3;
  return real[0][0] < 0.5 || real.at(-1)![0] > 1.5;
}

export function corrected({ r, x }: Impedance, table: Correction, position: number): Impedance {
  const [real, imaginary] = [correctionAt(table.real, position), correctionAt(table.imaginary, position)];
  return { r: r * real - x * imaginary, x: x * real + r * imaginary };
}
