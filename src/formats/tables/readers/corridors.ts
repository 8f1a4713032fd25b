import { makeCorridor } from '../../../grid/network.js';
import { type Draft, type DraftCorridor, placeOf, NOT_FOUND } from '../../draft/draft.js';
import { quoted } from '../../report.js';
import { type Surroundings, UnitConverter } from '../values/convert.js';
import { settleCircuitCost } from '../values/costs.js';
import { MissingValueCheck } from '../values/missing.js';
import { AS_PROJECTS, warnOfMissingActions } from '../projects/without-actions.js';
import { busOf } from './bus-names.js';
import { DuplicateRowCheck, type AddsTo, requireValues, keysOf, updateElement } from './elements.js';
import type { Table, TableRow } from '../table.js';

const NEEDED = ['fromBus', 'toBus', 'xPu'];
/** What a corridor's circuits are, as against how many more may be built and at what price. */
const AS_BUILT = [
  'circuits',
  'inService',
  'rPu',
  'xPu',
  'bPu',
  'tap',
  'shiftDeg',
  'ratingMva',
  'emergencyRatingMva',
] as const;

/** Reads the corridors, candidates and costs tables. A row describes a new corridor, or changes one that exists. */
export class CorridorReader {
  private readonly duplicates = new DuplicateRowCheck();
  /** The corridors that were there before this table, by their two buses. */
  private byEnds: (a: number, b: number) => number[] = () => [];
  private reserved = new Set<string>();

  constructor(
    private readonly draft: Draft,
    private readonly addsTo: AddsTo,
  ) {}

  read(table: Table, rows: TableRow[]): void {
    const defines = this.addsTo === 'nothing' && table.name === 'corridors';
    warnOfMissingActions(table, rows, defines, this.draft.report);
    if (
      !(defines
        ? table.requireColumns(...NEEDED)
        : table.headings.has('key') || table.requireColumns('fromBus', 'toBus'))
    )
      return;
    this.reserved = keysOf(rows);
    if (!defines) this.byEnds = this.draft.corridorsByEnds();
    const joinsLevels = (row: TableRow): boolean => {
      const [from, to] = this.surroundings(table, row, defines).kv;
      return Boolean(from && to && from !== to);
    };
    const [converter, missing] = [
      new UnitConverter(table, this.draft, () => rows.every(joinsLevels)),
      new MissingValueCheck(table, this.draft.report),
    ];
    for (const row of rows) {
      const around = (): Surroundings => this.surroundings(table, row, defines);
      converter.convert(row, around);
      settleCircuitCost(table, row, () => around().lengthKm, this.draft);
      this.checkMissing(table, row, missing);
      if (defines) this.define(table, row);
      else this.addOrChange(table, row);
    }
  }

  /** A row with a reactance of its own is another line than the one beside it, and does not share its length. */
  private surroundings(table: Table, row: TableRow, defines: boolean): Surroundings {
    const { buses, corridors } = this.draft;
    const { key, xPu, fromBus } = row.values;
    const named = defines || key === undefined ? undefined : corridors.get(String(key));
    const parallel = defines || named || xPu !== undefined ? [] : this.between(row);
    const existing = named ?? (parallel.length === 1 ? parallel[0] : undefined);
    const ends = (['fromBus', 'toBus'] as const).map((end) => {
      return buses.list[fromBus === undefined && existing ? existing[end] : busOf(row, end, this.draft)];
    });
    const kv = ends.every(Boolean) ? ends.map(({ baseKv }) => baseKv) : [];
    const isSame = xPu === undefined || table.name !== 'candidates' || existing?.circuits === 0;
    return isSame ? { kv, lengthKm: existing?.lengthKm, ratingMva: existing?.ratingMva } : { kv };
  }

  private checkMissing(table: Table, row: TableRow, missing: MissingValueCheck): void {
    const { xPu, maxAdd, cost } = row.values;
    const isOffered = table.name === 'candidates' || Number(maxAdd) > 0;
    if (table.name !== 'costs') {
      missing.check(row, 'xPu', isOffered);
      if (xPu !== undefined && !table.headings.has('baseMva')) missing.check(row, 'baseMva', false);
      if (xPu !== undefined && !table.headings.has('bPu')) missing.check(row, 'bPu', false);
      missing.check(row, 'ratingMva', xPu !== undefined);
      if (!table.headings.has('circuits') && table.name === 'corridors') missing.check(row, 'circuits', false);
    }
    if (maxAdd !== 0) missing.check(row, 'cost', isOffered || table.name === 'costs');
    if (cost !== undefined) missing.checkFixedCost(row);
  }

  private define(table: Table, row: TableRow): DraftCorridor {
    const corridor = this.add(table, row, {});
    this.draft.branches.push({ corridor, whole: true });
    return this.draft.corridors.list[corridor];
  }

  private add(table: Table, row: TableRow, defaults: Partial<DraftCorridor>): number {
    const { draft } = this;
    requireValues(table.name, row, NEEDED, draft.report);
    const [fromBus, toBus] = [busOf(row, 'fromBus', draft), busOf(row, 'toBus', draft)];
    const key = defaults.key ?? row.values.key ?? draft.corridorKey(fromBus, toBus, this.reserved);
    return draft.corridors.add({
      origin: row.origin,
      ...defaults,
      ...row.values,
      key,
      fromBus,
      toBus,
    } as DraftCorridor);
  }

  private addOrChange(table: Table, row: TableRow): void {
    const { corridors, report } = this.draft;
    const { values } = row;
    const key = values.key === undefined ? undefined : String(values.key);
    if (key !== undefined && !this.duplicates.isFirst(corridors, table.name, key, row)) return;
    const named = key === undefined ? undefined : corridors.get(key);
    if (values.xPu === undefined || table.name === 'costs') {
      const corridor = named ?? this.onlyCorridor(table, row);
      return corridor && this.change(table, row, corridor);
    }
    if (Number(values.circuits) > 0) return this.addOrChangeBuilt(table, row, named);
    // A project with its own impedance never replaces a built circuit, even if it happens to have that circuit's name.
    const edits = this.addsTo === 'network' && table.name === 'corridors' && values.circuits === undefined;
    if (named && (edits || named.circuits === 0)) return this.change(table, row, named);
    const free = named && corridors.freeKey(named.key, this.reserved);
    if (free) report.warn(placeOf(row, 'key'), 'Candidates with the identifier of a built corridor were renamed', free);
    this.add(table, row, { key: free, circuits: 0, maxAdd: 1 });
  }

  /** The row claims existing circuits. Adding them by mistake would double a line, or build a project for nothing. */
  private addOrChangeBuilt(table: Table, row: TableRow, named: DraftCorridor | undefined): void {
    const { report } = this.draft;
    const parallel = this.between(row);
    const corridor = named ?? parallel.find(({ xPu }) => Math.abs(xPu / Number(row.values.xPu) - 1) < 1e-9);
    if (corridor) return this.change(table, row, corridor);
    if (table.name === 'candidates') {
      const message =
        'This counts circuits that exist, and these do not. Give the number that may be built as max_add.';
      return report.problem(placeOf(row, 'circuits'), message);
    }
    if (parallel.length > 0 && row.values.key === undefined) {
      const twin = `Corridor ${quoted(parallel[0].key)} joins these buses with another reactance.`;
      return report.problem(
        placeOf(row, 'xPu'),
        `${twin} Give its identifier to change it, or a new one to add to it.`,
      );
    }
    report.warn(row.origin, 'These corridors were added to the network as already built', this.define(table, row).key);
  }

  private between(row: TableRow): DraftCorridor[] {
    const positions = this.byEnds(busOf(row, 'fromBus', this.draft), busOf(row, 'toBus', this.draft));
    return positions.map((position) => this.draft.corridors.list[position]);
  }

  /** The corridor that a row without an impedance means by its two buses. */
  private onlyCorridor(table: Table, row: TableRow): DraftCorridor | undefined {
    const { corridors, report } = this.draft;
    const { key, fromBus, toBus } = row.values;
    if (key !== undefined && fromBus === undefined && toBus === undefined) {
      return void corridors.find(String(key), placeOf(row, 'key'));
    }
    if (!requireValues(table.name, row, ['fromBus', 'toBus'], report)) return undefined;
    const found = this.between(row);
    if (found.length === 1)
      return this.duplicates.isFirst(corridors, table.name, found[0].key, row) ? found[0] : undefined;
    const ends = `${quoted(String(fromBus))} and ${quoted(String(toBus))}`;
    const keys = found.slice(0, 5).map((corridor) => quoted(corridor.key));
    const message =
      found.length > 1
        ? `Several corridors join ${ends}. Name one in a corridor column: ${keys.join(', ')}.`
        : `No corridor joins ${ends}. A new one needs its x_pu.`;
    if (busOf(row, 'fromBus', this.draft) !== NOT_FOUND) report.problem(placeOf(row, 'toBus'), message);
    return undefined;
  }

  private change(table: Table, row: TableRow, corridor: DraftCorridor): void {
    const { draft } = this;
    const { key, fromBus, toBus } = corridor;
    for (const field of ['fromBus', 'toBus']) {
      const bus = busOf(row, field, draft);
      // Either order names a line, but a tap or a shift depends on which end is which.
      const directed = Number(row.values.tap || 1) !== 1 || Boolean(row.values.shiftDeg);
      const ends = directed ? [field === 'fromBus' ? fromBus : toBus] : [fromBus, toBus];
      if (bus === NOT_FOUND || ends.includes(bus)) continue;
      const [from, to] = [fromBus, toBus].map((end) => quoted(draft.buses.list[end]?.key ?? '?'));
      draft.report.problem(placeOf(row, field), `Corridor ${quoted(key)} runs from ${from} to ${to}.`);
    }
    const built = makeCorridor(corridor);
    for (const field of corridor.circuits === 0 ? [] : AS_BUILT) {
      const [given, present] = [row.values[field], built[field]];
      if (given === undefined || Math.abs(Number(given) - Number(present)) <= 1e-9 * Math.abs(Number(present)))
        continue;
      if (field === 'tap' && (given || 1) === (present || 1)) continue;
      if (table.name === 'corridors' && !(field === 'circuits' && given === 0)) {
        draft.report.warn(
          placeOf(row, field),
          `The table changed ${row.origin.columns[field]} of these built corridors`,
          key,
        );
        if (row.values.cost !== undefined && row.values.maxAdd === undefined) {
          const message = `The changes to built corridors are made for free: a row's cost is that of a further circuit. ${AS_PROJECTS}`;
          draft.report.warn(placeOf(row, 'cost'), message);
        }
      } else {
        const advice = 'For a candidate of another kind, give its x_pu and no circuits.';
        draft.report.problem(
          placeOf(row, field),
          `Corridor ${quoted(key)} is built, with ${Number(present)} here. ${advice} ${AS_PROJECTS}`,
        );
      }
    }
    if (table.name === 'candidates') corridor.maxAdd ||= 1;
    updateElement(corridor, row, { ...row.values, key, fromBus, toBus });
  }
}
