import type { DraftBus } from '../../draft/draft.js';
import { describePlace, type Place, quoted } from '../../report.js';
import type { Branch, EquipmentIndex } from './equipment.js';
import { type Statement, StatementError, type StatementFile } from './statements.js';

/** Positions of buses. */
type Buses = ReadonlySet<number>;

/** Each selector's field of a bus, and whether it takes a range rather than one value. */
const SELECTORS = {
  BUS: ['key', false],
  BUSES: ['key', true],
  AREA: ['area', false],
  AREAS: ['area', true],
  ZONE: ['zone', false],
  ZONES: ['zone', true],
  OWNER: ['owner', false],
  OWNERS: ['owner', true],
  KV: ['baseKv', false],
  KVRANGE: ['baseKv', true],
} as const;
type Selector = keyof typeof SELECTORS;
type Field = (typeof SELECTORS)[Selector][0];
const KEYWORDS = Object.keys(SELECTORS) as Selector[];

const LACKING: Record<Field, string> = {
  key: 'No bus has a number.',
  area: 'No bus has an area with a number.',
  zone: 'Zones are known only from a RAW or MATPOWER case in the same import.',
  owner: 'Owners are known only from a RAW file in the same import.',
  baseKv: 'No bus has a voltage level.',
};

/** The subsystems of .sub files, and the sets of buses and branches that other statements describe with them. */
export class Subsystems {
  private readonly named = new Map<string, { buses: Buses; place: Place }>();

  constructor(private readonly equipment: EquipmentIndex) {}

  read(file: StatementFile): void {
    file.readAll((opening) => {
      opening.expect('SUBSYSTEM', 'SYSTEM');
      const name = opening.word('a name');
      const buses = this.readSubsystem(file, opening, name);
      const twin = this.named.get(name.toUpperCase());
      if (twin)
        throw new StatementError(`Duplicate subsystem ${quoted(name)}: it is also in ${describePlace(twin.place)}.`);
      this.named.set(name.toUpperCase(), { buses, place: opening.place });
    });
  }

  /** Reads `SUBSYSTEM name`, `ALL BUSES` or a selector such as `AREA 5`, and then any limit on the voltage level. */
  scope(statement: Statement): Buses {
    const buses = this.atLevels(statement, this.wholeScope(statement));
    if (buses.size === 0) throw new StatementError('This selects no bus of the network.');
    return buses;
  }

  /** Reads `IN scope`. A three-winding transformer is within it if two of its windings are. */
  branchesIn(statement: Statement): Branch[] {
    statement.expect('IN', 'FROM');
    const inside = this.scope(statement);
    statement.finish();
    return this.equipment.branches.filter(({ buses }) => buses.filter((bus) => inside.has(bus)).length >= 2);
  }

  /** Reads `FROM scope [TO scope]`. */
  tiesFrom(statement: Statement): Branch[] {
    statement.expect('FROM', 'IN');
    const near = this.wholeScope(statement);
    const far = statement.accept('TO') ? this.wholeScope(statement) : undefined;
    statement.finish();
    if (near.size === 0 || far?.size === 0) throw new StatementError('This selects no bus of the network.');
    return this.equipment.branches.filter(({ buses }) =>
      buses.some((a) => near.has(a) && buses.some((b) => b !== a && (far ? far.has(b) : !near.has(b)))),
    );
  }

  private wholeScope(statement: Statement): Buses {
    const keyword = statement.expect('SUBSYSTEM', 'SYSTEM', 'ALL', ...KEYWORDS);
    if (keyword === 'ALL') {
      statement.expect('BUSES');
      return this.where(() => true);
    }
    if (keyword !== 'SUBSYSTEM' && keyword !== 'SYSTEM') return this.select(keyword, statement);
    const name = statement.word('a name');
    const subsystem = this.named.get(name.toUpperCase());
    if (!subsystem) throw new StatementError(`Unknown subsystem ${quoted(name)}. Give the .sub file that defines it.`);
    return subsystem.buses;
  }

  private atLevels(statement: Statement, buses: Buses): Buses {
    const keyword = statement.accept('IN') ? statement.expect('KV', 'KVRANGE') : statement.accept('KV', 'KVRANGE');
    return keyword ? common([buses, this.select(keyword, statement)]) : buses;
  }

  /** A subsystem is the union of its selectors and JOIN groups, less what it skips. */
  private readSubsystem(file: StatementFile, opening: Statement, name: string): Buses {
    const [buses, skipped, fields] = [new Set<number>(), new Set<number>(), new Set<Field>()];
    file.readBlock(opening, (statement) => {
      const keyword = statement.expect(...KEYWORDS, 'JOIN', 'SKIP');
      if (keyword === 'JOIN') addAll(buses, this.readJoin(file, statement));
      else if (keyword === 'SKIP') addAll(skipped, this.select(statement.expect(...KEYWORDS), statement));
      else {
        addAll(buses, this.select(keyword, statement));
        fields.add(SELECTORS[keyword][0]);
      }
    });
    if (fields.has('baseKv') && fields.size > 1) {
      const message = 'Outside a JOIN, a voltage level adds every bus at that level, in these subsystems';
      this.equipment.draft.report.warn(opening.place, message, name);
    }
    for (const bus of skipped) buses.delete(bus);
    return buses;
  }

  /** A bus of a JOIN group meets one selector of each kind that the group has. */
  private readJoin(file: StatementFile, opening: Statement): Buses {
    if (!opening.done && !Object.hasOwn(SELECTORS, opening.next)) opening.word('a name');
    const byField = new Map<Field, Set<number>>();
    file.readBlock(opening, (statement) => {
      const keyword = statement.expect(...KEYWORDS);
      const [field] = SELECTORS[keyword];
      byField.set(field, addAll(byField.get(field) ?? new Set(), this.select(keyword, statement)));
    });
    return common([...byField.values()]);
  }

  private select(keyword: Selector, statement: Statement): Buses {
    if (keyword === 'BUS') return new Set([this.equipment.bus(statement)]);
    const [field, isRange] = SELECTORS[keyword];
    const least = statement.number();
    const most = isRange ? statement.number() : least;
    if (least > most) throw new StatementError(`The range is the wrong way round: ${least} is above ${most}.`);
    const valueOf = (bus: DraftBus): number => Number(bus[field] ?? NaN);
    const buses = this.where((bus) => valueOf(bus) >= least && valueOf(bus) <= most);
    if (buses.size > 0) return buses;
    const { buses: all, report } = this.equipment.draft;
    if (all.list.every((bus) => Number.isNaN(valueOf(bus)))) throw new StatementError(LACKING[field]);
    report.warn(statement.place, 'These select no bus', `${keyword} ${least}${isRange ? ` ${most}` : ''}`);
    return buses;
  }

  private where(holds: (bus: DraftBus) => boolean): Buses {
    const { draft, stars } = this.equipment;
    return new Set(draft.buses.list.flatMap((bus, position) => (holds(bus) && !stars.has(position) ? [position] : [])));
  }
}

function addAll(target: Set<number>, buses: Buses): Set<number> {
  for (const bus of buses) target.add(bus);
  return target;
}

function common([first = new Set(), ...others]: Buses[]): Buses {
  return new Set([...first].filter((bus) => others.every((other) => other.has(bus))));
}
