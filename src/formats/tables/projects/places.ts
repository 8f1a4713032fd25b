import { type Draft, NOT_FOUND, placeOf } from '../../draft/draft.js';
import { quoted } from '../../report.js';
import { busesNamed, busOf } from '../readers/bus-names.js';
import type { TableRow } from '../table.js';

/** Makes 380 kV and 400 kV one level. */
const LEVEL_TOLERANCE = 0.1;

/** Where a row works. It has a corridor that it names, or two buses, or both. */
export interface Site {
  corridor?: number;
  ends: [number, number];
}

/** Finds the buses and corridors that the rows of a project list speak of. */
export class Places {
  /** Corridors from this position on were brought by the list itself. */
  private readonly firstNew: number;
  private readonly byEnds: (a: number, b: number) => number[];
  private readonly newByEnds = new Map<string, number[]>();

  constructor(private readonly draft: Draft) {
    this.firstNew = draft.corridors.list.length;
    this.byEnds = draft.corridorsByEnds();
  }

  noteNew(corridor: number): void {
    const { fromBus, toBus } = this.draft.corridors.list[corridor];
    const ends = [fromBus, toBus].sort().join();
    this.newByEnds.set(ends, [...(this.newByEnds.get(ends) ?? []), corridor]);
  }

  between(ends: Site['ends']): number[] {
    return [...this.byEnds(...ends), ...(this.newByEnds.get(ends.toSorted().join()) ?? [])];
  }

  /** Among the buses of one name, the row's voltage tells which is meant. */
  bus(row: TableRow, field: string): number {
    const found = this.matching(row, String(row.values[field]));
    const isKey = this.draft.buses.positions.has(String(row.values[field]));
    return found.length === 1 && !isKey ? found[0] : busOf(row, field, this.draft);
  }

  /** Whether the row's voltage, if it has one, is that of this bus. */
  isAtVoltage(row: TableRow, bus: number): boolean {
    const [own, level] = [Number(row.auxiliary?.baseKv?.value), this.draft.buses.list[bus].baseKv];
    return !own || !level || Math.abs(level - own) <= LEVEL_TOLERANCE * level;
  }

  /** With `mayBeNew`, an identifier that no corridor has may stand beside two buses. Undefined after a problem. */
  site(row: TableRow, mayBeNew: boolean): Site | undefined {
    const { corridors, buses, report } = this.draft;
    const { values } = row;
    const hasEnds = values.fromBus !== undefined && values.toBus !== undefined;
    if (values.corridor === undefined && values.fromBus === undefined && values.circuit !== undefined) {
      // Without buses, a `Circuit` column names the line itself.
      values.corridor = values.circuit;
      delete values.circuit;
      row.origin.columns = { ...row.origin.columns, corridor: row.origin.columns.circuit };
    }
    const key = values.corridor === undefined ? undefined : String(values.corridor);
    const corridor = key === undefined ? undefined : corridors.positions.get(key);
    if (corridor !== undefined) {
      const { fromBus, toBus } = corridors.list[corridor];
      if (fromBus === NOT_FOUND || toBus === NOT_FOUND) return undefined;
      const given = ['fromBus', 'toBus'].filter((field) => values[field] !== undefined);
      const wrong = given.find((field) => ![NOT_FOUND, fromBus, toBus].includes(this.bus(row, field)));
      if (!wrong) return { corridor, ends: [fromBus, toBus] };
      const [from, to] = [fromBus, toBus].map((end) => quoted(buses.list[end].key));
      return void report.problem(placeOf(row, wrong), `Corridor ${quoted(key!)} runs from ${from} to ${to}.`);
    }
    if (key !== undefined && !hasEnds) {
      const ends = this.endsIn(row, key);
      if (!ends) return void corridors.find(key, placeOf(row, 'corridor'));
      delete values.corridor;
      return { ends };
    }
    if (!hasEnds) {
      const field = values.fromBus !== undefined ? 'toBus' : row.origin.columns.corridor ? 'corridor' : 'fromBus';
      return void report.problem(placeOf(row, field), 'The row needs a corridor, or a from_bus and a to_bus.');
    }
    const ends: Site['ends'] = [this.bus(row, 'fromBus'), this.bus(row, 'toBus')];
    if (ends.includes(NOT_FOUND)) return undefined;
    if (ends[0] === ends[1])
      return void report.problem(placeOf(row, 'toBus'), `Both ends are at bus ${quoted(buses.list[ends[0]].key)}.`);
    if (key !== undefined && !mayBeNew) {
      const message = 'No corridor has these identifiers, so the rows were placed by their buses';
      report.warn(placeOf(row, 'corridor'), message, key);
    }
    return { ends };
  }

  /** The one corridor that a row without an impedance of its own can mean. */
  corridor(row: TableRow, { corridor, ends }: Site, adds: boolean): number | undefined {
    const { corridors, buses, report } = this.draft;
    const id = row.values.circuit === undefined ? undefined : String(row.values.circuit);
    const all = corridor === undefined ? this.between(ends) : [corridor];
    const idsOf = (position: number): string[] | undefined => corridors.list[position].circuitIds;
    const withId = all.filter((position) => idsOf(position)?.some((one) => sameId(one, id)));
    // A project with a prerequisite may mean the route that the other brings.
    const isOld = (position: number): boolean =>
      adds ? position < this.firstNew || row.values.requires !== undefined : corridors.list[position].circuits !== 0;
    const found = [withId, all.filter(isOld), all].find((some) => some.length > 0) ?? [];
    const names = ends.map((bus) => quoted(buses.list[bus].key)).join(' and ');
    const place = placeOf(row, row.values.toBus === undefined ? 'corridor' : 'toBus');
    if (found.length === 0)
      return void report.problem(place, `No corridor joins ${names}.${adds ? ' A new one needs its x_pu.' : ''}`);
    if (id !== undefined && !adds && withId.length === 0) {
      const ids = all.flatMap((position) => idsOf(position) ?? []);
      const circuits = found.reduce((sum, position) => sum + (corridors.list[position].circuits ?? 1), 0);
      if (ids.length > 0 || Number(id) > Math.max(circuits, 1)) {
        const known = ids.length > 0 ? `Their circuits are ${ids.map(quoted).join(', ')}.` : `They have ${circuits}.`;
        return void report.problem(placeOf(row, 'circuit'), `No circuit ${quoted(id)} joins ${names}. ${known}`);
      }
    }
    if (found.length === 1) return found[0];
    const keys = found.slice(0, 5).map((position) => quoted(corridors.list[position].key));
    report.problem(place, `Several corridors join ${names}. Name one in a corridor column: ${keys.join(', ')}.`);
    return undefined;
  }

  private matching(row: TableRow, text: string): number[] {
    const position = this.draft.buses.positions.get(text);
    const named = position === undefined ? busesNamed(text, this.draft) : [position];
    return named.length > 1 ? named.filter((bus) => this.isAtVoltage(row, bus)) : named;
  }

  /** The buses of `102-101` or `Alder to Birch`, if the text can be parted into two in only one way. */
  private endsIn(row: TableRow, text: string): Site['ends'] | undefined {
    const found = [...text.matchAll(/\s*[-–—]\s*|\s+to\s+/gi)].flatMap(({ index, 0: { length } }): Site['ends'][] => {
      const [from, to] = [text.slice(0, index), text.slice(index + length)].map((end) => this.matching(row, end));
      return from.length === 1 && to.length === 1 && from[0] !== to[0] ? [[from[0], to[0]]] : [];
    });
    const isRoute = found.length === 1 && (row.values.xPu !== undefined || this.between(found[0]).length > 0);
    return isRoute ? found[0] : undefined;
  }
}

function sameId(one: string, other: string | undefined): boolean {
  const bare = (id: string): string => id.replace(/^[\s'"#0]+(?=\w)|[\s'"]+$/g, '').toLowerCase();
  return other !== undefined && bare(one) === bare(other);
}
