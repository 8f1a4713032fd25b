import { type Draft, type DraftCorridor, placeOf, UNKNOWN } from '../draft.js';
import { quoted } from '../report.js';
import { busOf, Claims, type Foundation, isComplete, keysOf, update } from './elements.js';
import type { Table, TableRow } from './table.js';

const NEEDED = ['fromBus', 'toBus', 'xPu'];

/** Reads the corridors, candidates and costs tables. A row describes a new corridor, or changes one that exists. */
export class CorridorRows {
  private readonly claims = new Claims();
  /** The corridors that were there before this table, by their two buses. */
  private byEnds = new Map<string, DraftCorridor[]>();
  private reserved = new Set<string>();

  constructor(
    private readonly draft: Draft,
    private readonly foundation: Foundation,
  ) {}

  read(table: Table, rows: TableRow[]): void {
    const defines = this.foundation === 'nothing' && table.name === 'corridors';
    if (!(defines ? table.demand(...NEEDED) : table.headings.has('key') || table.demand('fromBus', 'toBus'))) return;
    this.reserved = keysOf(rows);
    this.byEnds = new Map();
    for (const corridor of defines ? [] : this.draft.corridors.list) {
      const ends = endsOf(corridor.fromBus, corridor.toBus);
      if (!this.byEnds.get(ends)?.push(corridor)) this.byEnds.set(ends, [corridor]);
    }
    for (const row of rows) {
      if (defines) this.define(table, row);
      else this.addOrChange(table, row);
    }
  }

  private define(table: Table, row: TableRow): DraftCorridor {
    const corridor = this.add(table, row, {});
    this.draft.branches.push({ corridor, whole: true });
    return this.draft.corridors.list[corridor];
  }

  private add(table: Table, row: TableRow, defaults: Partial<DraftCorridor>): number {
    const { draft } = this;
    isComplete(table.name, row, NEEDED, draft.report);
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
    if (key !== undefined && !this.claims.claim(corridors, table.name, key, row)) return;
    const named = key === undefined ? undefined : corridors.get(key);
    if (values.xPu === undefined || table.name === 'costs') {
      const corridor = named ?? this.onlyCorridor(table, row);
      return corridor && this.change(table, row, corridor);
    }
    if (Number(values.circuits) > 0) {
      const corridor = named ?? this.between(row).find(({ xPu }) => xPu === values.xPu);
      if (corridor) return this.change(table, row, corridor);
      const added = this.define(table, row);
      return report.warn(row.origin, 'These corridors were added to the network as already built', added.key);
    }
    // A project with its own impedance never replaces a built circuit, even if it happens to have that circuit's name.
    const edits = this.foundation === 'network' && table.name === 'corridors' && values.circuits === undefined;
    if (named && (edits || named.circuits === 0)) return this.change(table, row, named);
    const free = named && corridors.freeKey(named.key, this.reserved);
    if (free) report.warn(placeOf(row, 'key'), 'Candidates with the identifier of a built corridor were renamed', free);
    this.add(table, row, { key: free, circuits: 0, maxAdd: 1 });
  }

  private between(row: TableRow): DraftCorridor[] {
    return this.byEnds.get(endsOf(busOf(row, 'fromBus', this.draft), busOf(row, 'toBus', this.draft))) ?? [];
  }

  /** The corridor that a row without an impedance means by its two buses. */
  private onlyCorridor(table: Table, row: TableRow): DraftCorridor | undefined {
    const { corridors, report } = this.draft;
    const { key, fromBus, toBus } = row.values;
    if (key !== undefined && fromBus === undefined && toBus === undefined) {
      return void corridors.find(String(key), placeOf(row, 'key'));
    }
    if (!isComplete(table.name, row, ['fromBus', 'toBus'], report)) return undefined;
    const found = this.between(row);
    if (found.length === 1) return this.claims.claim(corridors, table.name, found[0].key, row) ? found[0] : undefined;
    const ends = `${quoted(String(fromBus))} and ${quoted(String(toBus))}`;
    const keys = found.slice(0, 5).map((corridor) => quoted(corridor.key));
    const message =
      found.length > 1
        ? `Several corridors join ${ends}. Name one in a corridor column: ${keys.join(', ')}.`
        : `No corridor joins ${ends}. A new one needs its x_pu.`;
    if (busOf(row, 'fromBus', this.draft) !== UNKNOWN) report.problem(placeOf(row, 'toBus'), message);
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
      if (bus === UNKNOWN || ends.includes(bus)) continue;
      const [from, to] = [fromBus, toBus].map((end) => quoted(draft.buses.list[end]?.key ?? '?'));
      draft.report.problem(placeOf(row, field), `Corridor ${quoted(key)} runs from ${from} to ${to}.`);
    }
    if (row.values.circuits === 0 && corridor.circuits !== 0) {
      const message = `Corridor ${quoted(key)} is built. To add a candidate beside it, give x_pu; to remove it, set in_service to 0.`;
      draft.report.problem(placeOf(row, 'circuits'), message);
    }
    if (table.name === 'candidates') corridor.maxAdd ||= 1;
    update(corridor, row, { ...row.values, key, fromBus, toBus });
  }
}

function endsOf(a: number, b: number): string {
  return a < b ? `${a} ${b}` : `${b} ${a}`;
}
