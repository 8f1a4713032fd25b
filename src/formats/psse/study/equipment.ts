import type { Draft } from '../../draft/draft.js';
import { type Place, quoted } from '../../report.js';
import { windingBusesOf } from '../transformers.js';
import { type Statement, StatementError, type StatementFile } from './statements.js';

/** A corridor, or the three legs of a three-winding transformer. */
export interface Branch {
  key: string;
  buses: number[];
  corridors: number[];
  /** How many exist. */
  circuits: number;
  /** The circuit identifiers of a RAW file. Other formats have none. */
  ids?: string[];
}

/** What answers to identifiers: one machine, or a branch's identical circuits. */
type Named = Pick<Branch, 'key' | 'circuits' | 'ids'>;

/** Finds the elements that PSS/E's statements name by bus numbers and identifiers. */
export class EquipmentIndex {
  readonly branches: Branch[] = [];
  /** The star buses of three-winding transformers, which PSS/E does not count as buses. */
  readonly stars = new Set<number>();
  private readonly byBuses: Map<string, Branch[]>;
  private readonly machines: Map<number, (Named & { position: number })[]>;
  /** The identifiers under which the statements have named what has none. */
  private readonly assumed = new Map<Named, Set<string>>();

  constructor(readonly draft: Draft) {
    const { buses, generators, corridors } = draft;
    const between = draft.corridorsByEnds();
    buses.list.forEach((bus, star) => {
      const keys = windingBusesOf(bus) ?? [];
      const ends = keys.map((key) => buses.positions.get(key) ?? star);
      const legs = ends.flatMap((end) => between(end, star).slice(0, 1));
      if (legs.length !== 3) return;
      this.stars.add(star);
      const ids = bus.transformerId === undefined ? undefined : [bus.transformerId];
      this.branches.push({ key: keys.join('-'), buses: ends, corridors: legs, circuits: 1, ids });
    });
    const legs = new Set(this.branches.flatMap((branch) => branch.corridors));
    const lines = corridors.list.flatMap(({ key, fromBus, toBus, circuits = 1, circuitIds: ids }, position) =>
      legs.has(position) ? [] : [{ key, buses: [fromBus, toBus], corridors: [position], circuits, ids }],
    );
    this.branches = [...lines, ...this.branches];
    this.byBuses = groupBy(this.branches, (branch) => placeKey(branch.buses));
    const machines = generators.list.map(({ key, machineId }, position) => ({
      key,
      position,
      circuits: 1,
      ids: machineId === undefined ? undefined : [machineId],
    }));
    this.machines = groupBy(machines, ({ position }) => generators.list[position].bus);
  }

  bus(statement: Statement): number {
    const key = statement.word('a bus number');
    const { positions } = this.draft.buses;
    const position = positions.get(key) ?? positions.get(key.replace(/^0+/, ''));
    if (position === undefined) throw new StatementError(`Unknown bus ${quoted(key)}. Give buses by their numbers.`);
    return position;
  }

  /** Reads `FROM BUS i TO BUS j [TO BUS k] [CKT id]`, or `i j [id]` as lists have it, to the end of the line. */
  circuit(statement: Statement): { branch: Branch; id: string } {
    const buses: number[] = [];
    statement.accept('FROM');
    do {
      statement.accept('BUS');
      buses.push(this.bus(statement));
    } while (buses.length < 3 && (statement.accept('TO') || buses.length < 2));
    const labelled = statement.accept('CKT', 'CIRCUIT');
    const id = !labelled && statement.done ? '1' : statement.word('a circuit identifier').toUpperCase();
    statement.finish();

    const ends = buses.map((bus) => this.draft.buses.list[bus].key).join('-');
    const all = this.byBuses.get(placeKey(buses)) ?? [];
    if (all.length === 0) throw new StatementError(`No branch joins buses ${ends}.`);
    const built = all.filter(({ circuits }) => circuits > 0);
    const what = `circuit ${quoted(id)} of ${ends}`;
    return { branch: this.pick(built.length > 0 ? built : all, id, what, statement.place), id };
  }

  /** Reads `id FROM BUS i`, to the end of the line. */
  machine(statement: Statement): number {
    const id = statement.word('a machine identifier').toUpperCase();
    statement.expect('FROM', 'AT');
    statement.accept('BUS');
    const bus = this.bus(statement);
    statement.finish();
    const { key } = this.draft.buses.list[bus];
    const machines = this.machines.get(bus);
    if (!machines) throw new StatementError(`Bus ${key} has no generator.`);
    return this.pick(machines, id, `machine ${quoted(id)} at bus ${key}`, statement.place).position;
  }

  /** Reads `TWOTERMDC name`, `VSCDC name` or `DCLINE name`, to the end of the line. */
  link(statement: Statement): number {
    statement.expect('TWOTERMDC', 'VSCDC', 'DCLINE');
    const name = statement.word('the name of an HVDC line');
    statement.finish();
    const { list, positions } = this.draft.links;
    const position = positions.get(name) ?? list.findIndex(({ key }) => key.toUpperCase() === name.toUpperCase());
    if (position >= 0 && positions.has(`${list[position].key}#2`)) {
      throw new StatementError(`Several HVDC lines are named ${quoted(name)}. A table can name one by its key.`);
    }
    if (position >= 0) return position;
    const known = list.length > 0 ? listed(list.map(({ key }) => key)) : 'none';
    throw new StatementError(`There is no HVDC line ${quoted(name)}. The network has ${known}.`);
  }

  /** Without identifiers, only an element that has no rival is known for sure. */
  private pick<T extends Named>(rivals: T[], id: string, what: string, place: Place): T {
    const known = rivals.flatMap(({ ids }) => ids ?? []);
    const found = known.length > 0 ? rivals.filter(({ ids }) => ids?.includes(id)) : rivals;
    if (found.length === 0) throw new StatementError(`There is no ${what}. The case has ${listed(known)}.`);
    if (found.length > 1) {
      const cause =
        known.length > 0 ? 'The case repeats that identifier' : 'Only a RAW file in the same import has identifiers';
      const keys = listed(found.map(({ key }) => key));
      throw new StatementError(`The ${what} could be any of ${keys}. ${cause}. A table can name it by its key.`);
    }
    const [element] = found;
    if (known.length > 0) return element;
    const ids = (this.assumed.get(element) ?? new Set()).add(id);
    const most = Math.max(1, element.circuits);
    if (ids.size > most) {
      const message = `The files name ${listed([...ids])} there, and ${quoted(element.key)} has only ${most}.`;
      ids.delete(id);
      throw new StatementError(`The ${what} is one too many. ${message}`);
    }
    this.assumed.set(element, ids);
    this.draft.report.warn(
      place,
      'The network has no circuit or machine identifiers, so these were matched by their buses alone.',
    );
    return element;
  }
}

/** The circuits that SKIP blocks exempt from the statements that name whole subsystems. */
export class SkippedCircuits {
  private readonly ids = new Map<Branch, Set<string>>();

  /** Reads the block, after the word SKIP. */
  read(file: StatementFile, opening: Statement, equipment: EquipmentIndex): void {
    opening.accept('BRANCH', 'BRANCHES', 'LINE', 'LINES');
    opening.finish();
    file.readBlock(opening, (statement) => {
      const { branch, id } = equipment.circuit(statement);
      this.ids.set(branch, (this.ids.get(branch) ?? new Set<string>()).add(id));
    });
  }

  /** A corridor is skipped only if all its circuits are. */
  has(branch: Branch): boolean {
    return (this.ids.get(branch)?.size ?? 0) >= Math.max(1, branch.ids ? new Set(branch.ids).size : branch.circuits);
  }
}

function groupBy<T, Key>(items: T[], keyOf: (item: T) => Key): Map<Key, T[]> {
  const groups = new Map<Key, T[]>(items.map((item) => [keyOf(item), []]));
  for (const item of items) groups.get(keyOf(item))!.push(item);
  return groups;
}

function placeKey(buses: number[]): string {
  return buses.toSorted((a, b) => a - b).join(' ');
}

function listed(names: string[]): string {
  return names.slice(0, 8).map(quoted).join(', ');
}
