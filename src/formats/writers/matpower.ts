import { BASE_MVA } from '../../grid/network.js';
import { safeName, numberedCase, type SolvedPlan } from './expansion.js';
import { printable } from '../report.js';
import { BRANCH_COLUMNS, BUS_COLUMNS, GEN_COLUMNS } from '../matpower/columns.js';

/** The expanded network as a MATPOWER case of version 2, with a branch for each circuit. */
export function writeMatpower(solution: SolvedPlan): Uint8Array {
  const { buses, generators, branches, numbers, names, areas, types } = numberedCase(solution, 2 ** 31 - 1);
  const busRows = buses.map((bus, at) =>
    // prettier-ignore
    row([
      numbers[at], types[at], bus.pdMw, bus.qdMvar, bus.gsMw, bus.bsMvar, areas[at], bus.vmPu, bus.vaDeg,
      bus.baseKv ?? 0, 1, bus.vmaxPu ?? Infinity, bus.vminPu ?? 0,
    ]),
  );
  const generatorRows = generators.map((unit) =>
    // prettier-ignore
    row([
      numbers[unit.bus], unit.pgMw, unit.qgMvar, unit.qmaxMvar ?? Infinity, unit.qminMvar ?? -Infinity, unit.vsetPu,
      BASE_MVA, Number(unit.inService), unit.pmaxMw ?? Infinity, unit.pminMw ?? -Infinity,
      ...GEN_COLUMNS.slice(10).map(() => 0),
    ]),
  );
  const branchRows = branches.map(({ corridor, isNew }) => {
    const { fromBus, toBus, rPu, xPu, bPu, ratingMva, tap, shiftDeg, inService } = corridor;
    const ratio = tap === 1 && shiftDeg === 0 ? 0 : tap;
    const ends = [numbers[fromBus], numbers[toBus]];
    const ratings = [ratingMva ?? 0, corridor.emergencyRatingMva ?? 0, 0];
    const text = row([...ends, rPu, xPu, bPu, ...ratings, ratio, shiftDeg, Number(inService), -360, 360]);
    return isNew ? `${text}\t% new` : text;
  });
  const nameRows = names.map((name) => `\t'${printable(name).replaceAll("'", "''")}';`);
  const parts = [
    `function mpc = ${safeName(solution.name)}\n% Expanded by Gridwright: ${printable(solution.name)}`,
    `mpc.version = '2';\nmpc.baseMVA = ${BASE_MVA};`,
    table('bus', BUS_COLUMNS, busRows),
    table('gen', GEN_COLUMNS, generatorRows),
    table('branch', BRANCH_COLUMNS, branchRows),
    ...(names.some(Boolean) ? [`mpc.bus_name = {\n${nameRows.join('\n')}\n};`] : []),
  ];
  return Buffer.from(`${parts.join('\n\n')}\n`);
}

function row(values: number[]): string {
  return `\t${values.join('\t').replaceAll('Infinity', 'Inf')};`;
}

function table(name: string, columns: readonly string[], rows: string[]): string {
  return [`%\t${columns.join('\t')}`, `mpc.${name} = [`, ...rows, '];'].join('\n');
}
