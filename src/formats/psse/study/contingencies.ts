import type { Outage } from '../../draft/contingencies.js';
import { type Place, quoted } from '../../report.js';
import { type Branch, type EquipmentIndex, SkippedCircuits } from './equipment.js';
import { type Statement, StatementError, type StatementFile } from './statements.js';
import type { Subsystems } from './subsystems.js';

/** A contingency that a SINGLE statement makes. */
interface Single {
  key: string;
  of: Outage['of'];
  positions: number[];
  place: Place;
  branch?: Branch;
}

/** Reads .con files: named contingencies, and SINGLE statements that take out each element of a subsystem in turn. */
export class ContingencyFiles {
  /** By what they take out, since subsystems may overlap. */
  private readonly singles = new Map<string, Single>();

  constructor(
    private readonly equipment: EquipmentIndex,
    private readonly subsystems: Subsystems,
  ) {}

  read(file: StatementFile): void {
    const skipped = new SkippedCircuits();
    const singles: Single[][] = [];
    file.readAll((statement) => {
      const keyword = statement.expect('CONTINGENCY', 'SINGLE', 'SKIP');
      if (keyword === 'CONTINGENCY') this.readNamed(file, statement);
      else if (keyword === 'SINGLE') singles.push(this.readSingle(statement));
      else skipped.read(file, statement, this.equipment);
    });
    for (const single of singles.flat()) {
      if (!single.branch || !skipped.has(single.branch))
        this.singles.set(`${single.of} ${single.positions[0]}`, single);
    }
  }

  /** Each single takes its element's key, so that one waiver covers it under any kind of contingency. */
  finish(): void {
    const { contingencies } = this.equipment.draft;
    for (const { key, of, positions, place } of this.singles.values()) {
      let name = key;
      for (let count = 2; contingencies.has(name); count++) name = `${key} (${count})`;
      const outages = positions.map((position) => ({ of, position, place }));
      contingencies.add(name, place, outages);
    }
  }

  private readNamed(file: StatementFile, opening: Statement): void {
    const { contingencies, report } = this.equipment.draft;
    let name = `?${opening.place.row}`;
    file.attempt(opening, () => (name = nameOf(opening)));
    const outages = new Map<string, Outage[]>();
    let statements = 0;
    file.readBlock(opening, (statement) => {
      statements++;
      if (statement.next === 'CONTINGENCY') throw new StatementError(`Contingency ${quoted(name)} above has no END.`);
      const { identity, of, positions } = this.readOutage(statement);
      const { place } = statement;
      if (outages.has(identity))
        report.warn(place, 'These contingencies name an element twice, and lose it once', name);
      outages.set(
        identity,
        positions.map((position) => ({ of, position, place })),
      );
    });
    if (statements === 0) report.problem(opening.place, `Contingency ${quoted(name)} takes out nothing.`);
    contingencies.add(name, opening.place, [...outages.values()].flat());
  }

  private readOutage(statement: Statement): { identity: string; of: Outage['of']; positions: number[] } {
    const { equipment } = this;
    if (statement.accept('BLOCK')) {
      const link = equipment.link(statement);
      return { identity: `link ${link}`, of: 'links', positions: [link] };
    }
    statement.expect('OPEN', 'TRIP', 'DISCONNECT', 'REMOVE');
    const noun = statement.expect('BRANCH', 'LINE', 'MACHINE', 'UNIT', 'BUS');
    if (noun === 'MACHINE' || noun === 'UNIT') {
      const unit = equipment.machine(statement);
      return { identity: `unit ${unit}`, of: 'generators', positions: [unit] };
    }
    if (noun === 'BUS') {
      const bus = equipment.bus(statement);
      statement.finish();
      return { identity: `bus ${bus}`, of: 'buses', positions: [bus] };
    }
    const { branch, id } = equipment.circuit(statement);
    return { identity: `circuit ${branch.corridors[0]} ${id}`, of: 'corridors', positions: branch.corridors };
  }

  /** A corridor's circuits are identical, so one contingency stands for all, new ones too. */
  private readSingle(statement: Statement): Single[] {
    const { subsystems } = this;
    const { buses, generators, corridors } = this.equipment.draft;
    const { place } = statement;
    const isLive = (bus: number): boolean => buses.list[bus].inService !== false;
    const noun = statement.expect('BRANCH', 'LINE', 'TIE', 'MACHINE', 'UNIT', 'BUS');
    if (noun === 'BRANCH' || noun === 'LINE' || noun === 'TIE') {
      const carries = (position: number): boolean => {
        const { inService = true, circuits = 1, maxAdd = 0, fromBus, toBus } = corridors.list[position];
        return inService && circuits + maxAdd > 0 && isLive(fromBus) && isLive(toBus);
      };
      return (noun === 'TIE' ? subsystems.tiesFrom(statement) : subsystems.branchesIn(statement))
        .filter((branch) => branch.corridors.some(carries))
        .map((branch) => ({ key: branch.key, of: 'corridors', positions: branch.corridors, place, branch }));
    }
    statement.expect('IN', 'FROM');
    const inside = new Set([...subsystems.scope(statement)].filter(isLive));
    statement.finish();
    if (noun === 'BUS') {
      return [...inside].map((bus) => ({ key: `Bus ${buses.list[bus].key}`, of: 'buses', positions: [bus], place }));
    }
    return generators.list.flatMap(({ key, bus, inService = true }, position) =>
      inService && inside.has(bus) ? [{ key, of: 'generators' as const, positions: [position], place }] : [],
    );
  }
}

/** Without quotes, it is the rest of the line. A frequency and a duration may follow quotes, and are not used. */
function nameOf(opening: Statement): string {
  const isQuoted = opening.next === '';
  const words = [opening.word('a name')];
  if (isQuoted) while (opening.optionalNumber() !== undefined);
  else while (!opening.done) words.push(opening.word('a name'));
  opening.finish();
  return words.join(' ');
}
