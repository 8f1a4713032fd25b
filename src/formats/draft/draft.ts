import type { Compensator, Link, SwitchedShunt, TapChanger } from '../../grid/devices.js';
import type { Bus, Corridor, Generator } from '../../grid/network.js';
import { makeScenario, type Scenario } from '../../grid/scenario.js';
import type { CaseRecord } from '../cases/circuits.js';
import { ContingencyList } from './contingencies.js';
import type { DraftProject } from './projects.js';
import { limitMessage, LIMITS } from '../limits.js';
import { type Place, quoted, type Report } from '../report.js';

/** The row that an element was read from. */
export interface SourceRow extends Place {
  /** The file's name for the column of each field. */
  columns: Readonly<Record<string, string | undefined>>;
  /** For a row that changed an element, the row that it came from before. */
  earlier?: SourceRow;
}

/** A field is undefined where the files are silent, and NaN where they hold something already reported. */
type Drafted<T, Given extends keyof T> = Pick<T, Given> &
  Partial<T> & {
    origin: SourceRow;
    /** The unit in which a table gave its cost. Empty if the table states none. */
    costUnit?: string;
  };

// The further fields are what .con, .mon and .sub files refer to in a case file. The network does not keep them.
export type DraftBus = Drafted<Bus, 'key'> & {
  /** Its type in a case file. */
  caseType?: number;
  zone?: string;
  owner?: string;
  /** Of a star bus, the circuit identifier of its three-winding transformer. */
  transformerId?: string;
  fileEmergencyLimits?: { emergencyVminPu: number; emergencyVmaxPu: number };
};
export type DraftGenerator = Drafted<Generator, 'key' | 'bus' | 'pgMw'> & { machineId?: string };
export type DraftCorridor = Drafted<Corridor, 'key' | 'fromBus' | 'toBus' | 'xPu'> & {
  circuitIds?: string[];
  tapChanger?: Omit<TapChanger, 'corridor'>;
  /** The records of a case file that are its circuits, and the rows of `ne_branch` that offer more. */
  records?: CaseRecord[];
  candidateRows?: number[];
};

export type DraftLink = Link & { origin: SourceRow };

/** A branch of a case file, or a row of a corridors table. */
export interface FileBranch {
  /** A position in `Network.corridors`. */
  corridor: number;
  /** A row stands for all the corridor's circuits, and a branch for one. */
  whole: boolean;
}

/** Stands for a bus that the network does not have, until the import is refused for it. */
export const NOT_FOUND = -1;

/** The place of one of an element's fields. */
export function placeOf({ origin }: { origin: SourceRow }, field: string): Place {
  let source: SourceRow | undefined = origin;
  while (source && source.columns[field] === undefined) source = source.earlier;
  const { file, row, columns } = source ?? origin;
  return { file, row, column: columns[field] };
}

/** The elements of one kind, whose keys are unique. */
export class Elements<T extends { key: string; origin: SourceRow }> {
  readonly list: T[] = [];
  readonly positions = new Map<string, number>();
  private readonly suffixes = new Map<string, number>();

  constructor(
    readonly noun: string,
    private readonly draft: Draft,
  ) {}

  /** Returns the element's position. */
  add(element: T): number {
    const { buses, generators, corridors, report } = this.draft;
    if (buses.list.length + generators.list.length + corridors.list.length >= LIMITS.elements) {
      report.refuse(element.origin, limitMessage('elements'));
    }
    const twin = this.get(element.key);
    if (twin) this.reportTwice(element.key, placeOf(element, 'key'), twin.origin);
    else this.positions.set(element.key, this.list.length);
    return this.list.push(element) - 1;
  }

  get(key: string): T | undefined {
    return this.list[this.positions.get(key) ?? NOT_FOUND];
  }

  /** The position of the element that a cell refers to. */
  find(key: string, place: Place): number {
    const position = this.positions.get(key);
    // Where a whole table could not be read, each reference to it would only repeat that.
    if (position === undefined && !(this.list.length === 0 && this.draft.report.failed)) {
      const example = this.list.length > 0 ? ` Identifiers look like ${quoted(this.list[0].key)}.` : '';
      this.draft.report.problem(place, `Unknown ${this.noun} ${quoted(key)}.${example}`);
    }
    return position ?? NOT_FOUND;
  }

  reportTwice(key: string, place: Place, first: Place): void {
    const where = `${first.file === place.file ? '' : `${first.file}, `}row ${first.row}`;
    this.draft.report.problem(place, `Duplicate ${this.noun} ${quoted(key)}: it is also in ${where}.`);
  }

  /** `stem`, or else the first of `stem#2`, `stem#3`… that neither an element nor `reserved` has. */
  freeKey(stem: string, reserved?: ReadonlySet<string>): string {
    let key = stem;
    while (this.positions.has(key) || reserved?.has(key)) {
      const suffix = (this.suffixes.get(stem) ?? 1) + 1;
      this.suffixes.set(stem, suffix);
      key = `${stem}#${suffix}`;
    }
    return key;
  }
}

/** A network while it is being read. Every format fills one, so all share the same checks and repairs. */
export class Draft {
  readonly buses: Elements<DraftBus> = new Elements('bus', this);
  readonly generators: Elements<DraftGenerator> = new Elements('generator', this);
  readonly corridors: Elements<DraftCorridor> = new Elements('corridor', this);
  readonly projects: Elements<DraftProject> = new Elements('project', this);
  readonly links: Elements<DraftLink> = new Elements('link', this);
  readonly compensators: Elements<Compensator & { origin: SourceRow }> = new Elements('compensator', this);
  readonly switchedShunts: Elements<SwitchedShunt & { origin: SourceRow }> = new Elements('switched shunt', this);
  readonly branches: FileBranch[] = [];
  scenarios: Scenario[] = [makeScenario({ name: 'base' })];
  readonly contingencies: ContingencyList;

  constructor(readonly report: Report) {
    this.contingencies = new ContingencyList(report);
  }

  /** Finds the positions of the corridors that now join two buses, in either direction. */
  corridorsByEnds(): (a: number, b: number) => number[] {
    const endsOf = (a: number, b: number): string => (a < b ? `${a} ${b}` : `${b} ${a}`);
    const byEnds = new Map<string, number[]>();
    this.corridors.list.forEach(({ fromBus, toBus }, position) => {
      const parallel = byEnds.get(endsOf(fromBus, toBus));
      if (parallel) parallel.push(position);
      else byEnds.set(endsOf(fromBus, toBus), [position]);
    });
    return (a, b) => byEnds.get(endsOf(a, b)) ?? [];
  }

  generatorKey(bus: number, reserved?: ReadonlySet<string>): string {
    return this.generators.freeKey(`g${this.buses.list[bus]?.key}`, reserved);
  }

  linkKey(fromBus: number, toBus: number, reserved?: ReadonlySet<string>): string {
    return this.links.freeKey(`dc${this.buses.list[fromBus]?.key}-${this.buses.list[toBus]?.key}`, reserved);
  }

  corridorKey(fromBus: number, toBus: number, reserved?: ReadonlySet<string>): string {
    return this.corridors.freeKey(`${this.buses.list[fromBus]?.key}-${this.buses.list[toBus]?.key}`, reserved);
  }
}
