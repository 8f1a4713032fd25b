import { splitFields } from './fields.js';
import type { RawFile } from './file.js';
import type { Section } from './layouts.js';

const LEFT_OUT: [Section, string][] = [
  ['multiSection', 'Multi-section groupings were left out: each section is a corridor of its own.'],
  ['transfer', 'Transfers between areas are not enforced, and were left out.'],
  ['gne', "GNE devices were left out with their power, which only PSS/E's model of each can tell."],
  ['substation', 'The nodes and breakers within substations were left out: each bus is one node.'],
];

/** Warns of what is not modelled, with the power that it carries. */
export function warnOfLeftOut(raw: RawFile): void {
  const { report } = raw.draft;
  const warn = (section: Section, message: string, element?: string): void =>
    report.warn({ file: raw.name, row: raw.lines(section)[0].number }, message, element);
  const fieldsOf = (section: Section): string[][] => raw.lines(section).map(({ text }) => splitFields(text).fields);

  const lines = fieldsOf('multiTerminalDc');
  for (let at = 0; at < lines.length;) {
    const [name, ...numbers] = lines[at++];
    const [converters = 0, buses = 0, links = 0, mode = 0, ...holding] = numbers.map((field) => Number(field) || 0);
    const ends = lines.slice(at, at + Math.max(0, converters)).map((fields) => fields.map(Number));
    at += Math.max(0, Math.ceil(converters + buses + links));
    if (mode === 0) continue;
    // SETVL is in kV at the converters that hold a pole's voltage. Elsewhere it is in MW, or in amperes in mode 2.
    const holds = ([bus]: number[]): boolean => bus === holding[0] || bus === holding[2];
    const scale = mode === 2 ? Math.abs(ends.find(holds)?.[12] ?? 0) / 1000 : 1;
    const orders = ends.filter((end) => !holds(end)).map((end) => (end[12] || 0) * scale);
    const mw = Math.max(...[1, -1].map((sign) => orders.reduce((sum, order) => sum + Math.max(0, sign * order), 0)));
    const message = 'Multi-terminal HVDC lines are not modelled, and were left out with the power that they carry';
    warn('multiTerminalDc', message, `${name?.replaceAll("'", '')} (${mw.toFixed(1)} MW)`);
  }

  const machines = fieldsOf('inductionMachine').filter(([bus]) => raw.draft.buses.get(bus));
  if (machines.some(([, , status]) => status !== '0')) {
    const mw = machines.reduce((sum, fields) => sum + (fields[2] === '0' ? 0 : Math.abs(Number(fields[13])) || 0), 0);
    warn('inductionMachine', `Induction machines are not modelled, and were left out with their ${mw.toFixed(1)} MW.`);
  }
  for (const [section, message] of LEFT_OUT) if (raw.lines(section).length > 0) warn(section, message);
  if (raw.lines('area').length > 1) {
    warn('area', 'Area interchange is not controlled: reference buses take up all imbalance.');
  }
}
