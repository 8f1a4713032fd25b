import type { Place, Report } from '../report.js';
import { type RawLine, splitFields } from './fields.js';

/** The version that the header gives or, where it is too short, the one that the records look like. */
export function versionOf(header: RawLine, body: RawLine[], place: Place, report: Report): number {
  const { fields, comment } = splitFields(header.text);
  const stated = Number(fields[2]) || Number(/(?:PSS\S{0,5}E[- ]?|rawd)(\d\d)\b/i.exec(comment)?.[1]);
  if (stated) return Math.floor(stated);
  const version = inferVersion(body);
  if (version >= 30)
    report.warn(place, `The header gives no version. From its records, the file was read as version ${version}.`);
  return version;
}

function inferVersion(body: RawLine[]): number {
  // Up to version 23, a bus's name comes after its voltage. Up to 26, a branch has a ratio and an angle before its status.
  const firstBus = splitFields(body[0]?.text ?? '').fields;
  if (/^[1-4]$/.test(firstBus[1]) && firstBus[9]?.startsWith("'")) return 23;
  const generatorsEnd = body.filter(({ text }) => /^\s*0\s*(\/|$)/.test(text)).at(2);
  const branch = splitFields((generatorsEnd && body[body.indexOf(generatorsEnd) + 1]?.text) ?? '').fields;
  const hasRatio = firstBus.length <= 11 && branch[13]?.includes('.') && /^[01]$/.test(branch[15]);
  if (hasRatio && /^\d+$/.test(firstBus[7]) && Math.abs(Number(firstBus[8]) - 1) < 0.5) return 26;
  const ends = body.filter(({ text }) => /^\s*0\s*\//.test(text));
  const endOf = (label: RegExp): RawLine | undefined => ends.find(({ text }) => label.test(text.slice(0, 200)));
  const lastRecordOf = (label: RegExp): string[] => {
    const end = endOf(label);
    const { fields } = splitFields((end && body[body.indexOf(end) - 1]?.text) ?? '');
    return fields.length > 1 ? fields : [];
  };
  if (endOf(/SYSTEM.WIDE|SWITCHING DEVICE/i)) {
    // Version 35 puts NREG, a small whole number, where 34 has MBASE.
    return /^\d$/.test(lastRecordOf(/END OF GENERATOR/i)[8] ?? '0') ? 35 : 34;
  }
  if (!endOf(/FIXED.*SHUNT/i)) {
    // Version 30 has the zone and the voltage where later ones have the voltage and the angle.
    const { fields } = splitFields(body[0]?.text ?? '');
    const looksOld = fields.length <= 11 && /^\d+$/.test(fields[7]) && Math.abs(Number(fields[8]) - 1) < 0.5;
    if (looksOld || endOf(/END OF LOAD DATA.*BEGIN GENERATOR/i)) return 30;
  }
  // Up to version 31, a switched shunt has a voltage where later ones have its status.
  return /\./.test(lastRecordOf(/END OF SWITCHED SHUNT/i)[3] ?? '') ? 31 : 33;
}
