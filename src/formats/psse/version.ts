import type { Place, Report } from '../report.js';
import { type RawLine, splitFields } from './fields.js';

/** The version that the header gives or, where it is too short, the one that the records look like. */
export function versionOf(header: RawLine, body: RawLine[], place: Place, report: Report): number {
  const { fields, comment } = splitFields(header.text);
  const stated = Number(fields[2]) || Number(/(?:PSS\S{0,5}E[- ]?|rawd)(\d\d)\b/i.exec(comment)?.[1]);
  if (stated) return Math.floor(stated);
  const version = inferVersion(body);
  report.warn(place, `The header gives no version. From its records, the file was read as version ${version}.`);
  return version;
}

function inferVersion(body: RawLine[]): number {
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
