import type { Converter, Link } from '../../grid/devices.js';
import { BASE_MVA, type Bus, type Corridor, type Generator, type Network } from '../../grid/network.js';
import { BRANCH_COLUMNS, BUS_COLUMNS, DCLINE_COLUMNS, GEN_COLUMNS } from '../matpower/columns.js';
import { MatpowerEditor } from '../matpower/editor.js';
import { type Built, builtOf } from './built.js';
import { type CaseChange, caseChangeOf, changedFields, knownTransformers } from './case-change.js';
import { captionOf, expandedNetwork, safeName, type SolvedPlan } from './expansion.js';
import { type EncodedText, encodeLike, type Original, originalOf } from './original.js';
import { noteUprates, withoutControls } from './stand-ins.js';

type Fields = Record<string, number>;

const COLUMNS = { bus: BUS_COLUMNS, gen: GEN_COLUMNS, branch: BRANCH_COLUMNS, dcline: DCLINE_COLUMNS };
const DEFAULTS: Fields = { ZONE: 1, MBASE: BASE_MVA, ANGMIN: -360, ANGMAX: 360 };
const EMPTY_CASE = [
  'function mpc = empty',
  `mpc.version = '2';\nmpc.baseMVA = ${BASE_MVA};`,
  ...(['bus', 'gen', 'branch'] as const).map((name) => `%\t${COLUMNS[name].join('\t')}\nmpc.${name} = [\n];`),
].join('\n\n');
/** A polynomial cost of nothing. */
const NO_COST = [2, 0, 0, 1, 0];

/** The expanded network as a MATPOWER case, with a branch for each circuit: its own file if it has one, changed. */
export function writeMatpower(solution: SolvedPlan): EncodedText {
  const notes: string[] = [];
  const source = originalOf(solution, notes);
  const original = source?.format === 'matpower' ? source : null;
  const network = withFixedUnitsPinned(withoutControls(expandedNetwork(solution, !original), solution, notes));
  const writer = new MatpowerWriter(original, caseChangeOf(network, original, 2 ** 31 - 1), notes);
  writer.writeBuses();
  writer.writeGenerators();
  const built = builtOf(solution);
  if (original) noteUprates(built, network, notes);
  writer.writeBranches(built, knownTransformers(source));
  writer.writeLinks();
  const text = writer.editor.finish(safeName(solution.name), [
    captionOf(solution),
    ...notes.map((note) => `Warning: ${note}`),
  ]);
  return encodeLike(original, text, { encoding: 'utf-8', lineEnd: '\n' });
}

/** A converter that regulates makes its bus a PV bus, where only equal limits keep a unit's Mvar fixed. */
function withFixedUnitsPinned(network: Network): Network {
  const ends = network.links?.flatMap(({ from, to }) => [from, to]).filter(({ regulating }) => regulating);
  const held = new Set(ends?.map(({ bus }) => bus));
  const generators = network.generators.map((unit) =>
    !unit.regulating && unit.inService && held.has(unit.bus)
      ? { ...unit, qminMvar: unit.qgMvar, qmaxMvar: unit.qgMvar }
      : unit,
  );
  return { ...network, generators };
}

class MatpowerWriter {
  readonly editor: MatpowerEditor;

  constructor(
    private readonly original: Original | null,
    private readonly change: CaseChange,
    private readonly notes: string[],
  ) {
    this.editor = new MatpowerEditor(original?.text ?? `${EMPTY_CASE}\n`);
  }

  writeBuses(): void {
    const { before, after, numbers, names, areas, types } = this.change;
    const fieldsOf = (bus: Bus, type: number, area: number): Fields => ({
      ...{ BUS_TYPE: type, PD: bus.pdMw, QD: bus.qdMvar, GS: bus.gsMw, BS: bus.bsMvar, BUS_AREA: area },
      ...{ VM: bus.vmPu, VA: bus.vaDeg, BASE_KV: bus.baseKv ?? 0, VMAX: bus.vmaxPu ?? Infinity, VMIN: bus.vminPu ?? 0 },
    });
    this.writeTable(
      'bus',
      before.buses.map((bus, at) => ({
        BUS_I: numbers[at],
        ...fieldsOf(bus, this.editor.row('bus', at)[1], Number(bus.area)),
      })),
      after.buses.map((bus, at) => ({ BUS_I: numbers[at], ...fieldsOf(bus, types[at], areas[at]) })),
    );
    const count = before.buses.length;
    const { rows, columns } = this.editor.sizeOf('bus_name');
    if (rows === 0 && names.some(Boolean)) this.editor.addTexts('bus_name', 0, names);
    if (rows === 0 || (rows !== count && rows * columns !== count)) return;
    before.buses.forEach(({ name }, at) => {
      if (name !== after.buses[at].name) this.editor.setText('bus_name', count, at, names[at]);
    });
    this.editor.addTexts('bus_name', count, names.slice(count));
  }

  writeGenerators(): void {
    const { before, after, numbers } = this.change;
    const fieldsOf = (unit: Generator): Fields => ({
      ...{
        GEN_BUS: numbers[unit.bus],
        PG: unit.pgMw,
        QG: unit.qgMvar,
        VG: unit.vsetPu,
        GEN_STATUS: Number(unit.inService),
      },
      ...{ QMAX: unit.qmaxMvar ?? Infinity, QMIN: unit.qminMvar ?? -Infinity },
      ...{ PMAX: unit.pmaxMw ?? Infinity, PMIN: unit.pminMw ?? -Infinity },
    });
    this.writeTable('gen', before.generators.map(fieldsOf), after.generators.map(fieldsOf));
    const count = before.generators.length;
    const keys = after.generators.slice(count).map(({ key }) => key);
    this.addCosts('gencost', count, keys.length);
    const texts = { gen_name: keys, gentype: keys.map(() => 'UN'), genfuel: keys.map(() => 'unknown') };
    for (const [name, more] of Object.entries(texts)) {
      if (this.editor.sizeOf(name).rows > 0) this.editor.addTexts(name, count, more);
    }
  }

  /** A new circuit copies the row of its corridor's first, and is no longer offered in `ne_branch`. */
  writeBranches({ corridors }: Built, transformers: Set<number>): void {
    const { editor, change } = this;
    const { before, after, numbers } = change;
    const toFileBase = editor.row('baseMVA', 0)[0] / BASE_MVA;
    const fieldsOf = (corridor: Corridor, position: number): Fields => ({
      ...{ F_BUS: numbers[corridor.fromBus], T_BUS: numbers[corridor.toBus], BR_STATUS: Number(corridor.inService) },
      ...{ BR_R: corridor.rPu * toFileBase, BR_X: corridor.xPu * toFileBase, BR_B: corridor.bPu / toFileBase },
      ...{ RATE_A: corridor.ratingMva ?? 0, RATE_B: corridor.emergencyRatingMva ?? 0, SHIFT: corridor.shiftDeg },
      TAP: corridor.tap === 1 && corridor.shiftDeg === 0 && !transformers.has(position) ? 0 : corridor.tap,
    });
    const built: number[] = [];
    const rows = after.corridors.flatMap((corridor, position) => {
      const { records = [], candidateRows = [] } = this.original?.draft.corridors.list[position] ?? {};
      const fields = fieldsOf(corridor, position);
      const changed =
        records.length > 0 ? changedFields(fieldsOf(before.corridors[position], position), fields) : fields;
      records.forEach(({ at }, index) =>
        this.set('branch', at, index < corridor.circuits ? changed : { BR_STATUS: 0 }),
      );
      const { added, candidates } = corridors[position];
      built.push(...candidateRows.slice(0, candidates));
      const twin = records.length > 0 ? editor.row('branch', records[0].at) : [];
      const values = BRANCH_COLUMNS.map((column, offset) => changed[column] ?? twin[offset] ?? DEFAULTS[column] ?? 0);
      return Array.from({ length: corridor.circuits }, (_, index) => ({
        values,
        comment: index >= corridor.circuits - added ? 'new' : undefined,
      })).slice(records.length);
    });
    editor.add('branch', rows);
    editor.remove('ne_branch', built);
  }

  writeLinks(): void {
    const { before, after, numbers } = this.change;
    const endOf = (
      end: 'F' | 'T',
      { bus, regulating, qMvar, vsetPu, qminMvar, qmaxMvar }: Converter,
      network: Network,
    ): Fields => ({
      [`${end}_BUS`]: numbers[bus],
      [`Q${end}`]: qMvar,
      [`V${end}`]: regulating ? vsetPu : network.buses[bus].vmPu,
      [`QMIN${end}`]: regulating ? (qminMvar ?? -Infinity) : qMvar,
      [`QMAX${end}`]: regulating ? (qmaxMvar ?? Infinity) : qMvar,
    });
    const fieldsOf = ({ inService, from, to }: Link): Fields => ({
      ...{ BR_STATUS: Number(inService), PF: -from.pMw, PT: to.pMw, PMIN: -from.pMw, PMAX: -from.pMw },
      ...{ LOSS0: -from.pMw - to.pMw, LOSS1: 0, ...endOf('F', from, after), ...endOf('T', to, after) },
    });
    const [earlier, later] = [before, after].map(({ links = [] }) => links.map(fieldsOf));
    // Another schedule states its losses whole.
    earlier.forEach((fields, at) => {
      if (fields.PF !== later[at].PF || fields.PT !== later[at].PT) Object.assign(fields, { LOSS0: NaN, LOSS1: NaN });
    });
    this.writeTable('dcline', earlier, later);
    this.addCosts('dclinecost', earlier.length, later.length - earlier.length);
    if (earlier.length === 0 && later.length > 0)
      this.notes.push('MATPOWER solves HVDC lines only after toggle_dcline.');
  }

  private writeTable(name: keyof typeof COLUMNS, before: Fields[], after: Fields[]): void {
    before.forEach((fields, row) => this.set(name, row, changedFields(fields, after[row])));
    const rowOf = (fields: Fields): number[] => COLUMNS[name].map((column) => fields[column] ?? DEFAULTS[column] ?? 0);
    this.editor.add(
      name,
      after.slice(before.length).map((fields) => ({ values: rowOf(fields) })),
    );
  }

  private set(name: keyof typeof COLUMNS, row: number, fields: Fields): void {
    for (const [column, value] of Object.entries(fields)) {
      const offset = (COLUMNS[name] as readonly string[]).indexOf(column);
      const note = `The ${name} table has no column ${column}, so changes to it were left out.`;
      if (offset < this.editor.sizeOf(name).columns) this.editor.set(name, row, offset, value);
      else if (!this.notes.includes(note)) this.notes.push(note);
    }
  }

  /** A table of costs has a row for each element, and may have a second set for reactive power. */
  private addCosts(name: string, count: number, added: number): void {
    const { rows } = this.editor.sizeOf(name);
    if (rows === 0 || added === 0) return;
    const costs = Array.from({ length: added }, () => ({ values: NO_COST }));
    this.editor.add(name, costs);
    if (rows === 2 * count) this.editor.add(name, costs, count);
    this.notes.push(`The rows that were added to ${name} have no cost.`);
  }
}
