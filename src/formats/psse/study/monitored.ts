import type { DraftBus } from '../../draft/draft.js';
import { formatCount, type Place, quoted } from '../../report.js';
import { type Branch, type EquipmentIndex, SkippedCircuits } from './equipment.js';
import { type Statement, StatementError, type StatementFile } from './statements.js';
import type { Subsystems } from './subsystems.js';

const TIGHTER = {
  emergencyVminPu: Math.max,
  emergencyVmaxPu: Math.min,
  maxVoltageDropPu: Math.min,
  maxVoltageRisePu: Math.min,
};
type Limit = keyof typeof TIGHTER;
type Limits = { [Name in Limit]?: number };

/** Reads .mon files. What none of them names is not monitored. */
export class MonitoredFiles {
  private readonly branches = new Set<Branch>();
  private readonly buses = new Map<number, { limits: Limits; place: Place }>();

  constructor(
    private readonly equipment: EquipmentIndex,
    private readonly subsystems: Subsystems,
  ) {}

  read(file: StatementFile): void {
    const { equipment, subsystems } = this;
    const skipped = new SkippedCircuits();
    const groups: Branch[][] = [];
    const readCircuit = (statement: Statement): void => void this.branches.add(equipment.circuit(statement).branch);
    file.readAll((statement) => {
      if (statement.accept('SKIP')) return skipped.read(file, statement, equipment);
      statement.accept('MONITOR');
      if (statement.next === 'INTERFACE') {
        statement.abandon();
        file.readBlock(statement, (member) => member.abandon());
        throw new StatementError('MONITOR INTERFACE is not supported: a limit on the sum of flows is not modelled.');
      }
      const keyword = statement.expect('BRANCHES', 'LINES', 'BRANCH', 'LINE', 'TIES', 'TIE', 'ALL', 'VOLTAGE');
      if (keyword === 'VOLTAGE') this.readVoltage(statement);
      else if (keyword === 'TIES' || keyword === 'TIE') groups.push(subsystems.tiesFrom(statement));
      else if (keyword === 'ALL') {
        statement.expect('BRANCHES', 'LINES');
        statement.finish();
        groups.push(equipment.branches);
      } else if (statement.done) file.readBlock(statement, readCircuit);
      else if (statement.next !== 'IN' && !keyword.endsWith('S')) readCircuit(statement);
      else groups.push(subsystems.branchesIn(statement));
    });
    for (const branch of groups.flat()) if (!skipped.has(branch)) this.branches.add(branch);
  }

  /** A corridor that is yet to be built is always monitored, or a plan could overload its own new line unseen. */
  finish(file: string): void {
    const { draft, stars } = this.equipment;
    const { buses, corridors, report } = draft;
    const named = new Set([...this.branches].flatMap((branch) => branch.corridors));
    corridors.list.forEach(
      (corridor, position) => (corridor.monitored = named.has(position) || corridor.circuits === 0),
    );
    buses.list.forEach((bus, position) => (bus.monitored = this.buses.has(position)));
    for (const [position, { limits, place }] of this.buses) this.setLimits(buses.list[position], limits, place);

    const lostCorridors = corridors.list.filter(({ monitored }) => !monitored).length;
    const lostBuses = buses.list.filter(({ monitored }, bus) => !monitored && !stars.has(bus)).length;
    if (lostCorridors + lostBuses === 0) return;
    const ofCorridors = `${formatCount(lostCorridors)} of ${formatCount(corridors.list.length)} corridors`;
    const ofBuses = `${formatCount(lostBuses)} of ${formatCount(buses.list.length - stars.size)} buses`;
    report.warn({ file }, `${ofCorridors} and ${ofBuses} are not monitored, so criteria do not judge them.`);
  }

  /** Where statements overlap, a bus must meet them all. */
  private readVoltage(statement: Statement): void {
    const kind = statement.expect('RANGE', 'LIMIT', 'DEVIATION');
    statement.accept('IN');
    const scope = this.subsystems.scope(statement);
    const given = kind === 'LIMIT' && statement.done ? undefined : limitsOf(statement, kind === 'DEVIATION');
    for (const bus of scope) {
      const { limits = {} } = this.buses.get(bus) ?? {};
      const own = this.equipment.draft.buses.list[bus].fileEmergencyLimits;
      for (const [name, value] of Object.entries(given ?? own ?? {}) as [Limit, number | undefined][]) {
        if (value && value < 99) limits[name] = TIGHTER[name](limits[name] ?? value, value);
      }
      this.buses.set(bus, { limits, place: statement.place });
    }
  }

  /** A contingency is never judged more tightly than the intact network, so a range must hold there too. */
  private setLimits(bus: DraftBus, limits: Limits, place: Place): void {
    const { report } = this.equipment.draft;
    Object.assign(bus, limits);
    const { emergencyVminPu: low = 0, emergencyVmaxPu: high = Infinity } = limits;
    const [raises, lowers] = [low > (bus.vminPu ?? 0), high < (bus.vmaxPu ?? Infinity)];
    if (raises) bus.vminPu = low;
    if (lowers) bus.vmaxPu = high;
    if (raises || lowers)
      report.warn(
        { file: place.file },
        'The normal voltage limits were narrowed to the monitored range, at these buses',
        bus.key,
      );
    const least = Math.max(bus.vminPu ?? 0, bus.emergencyVminPu ?? 0);
    const most = Math.min(bus.vmaxPu ?? Infinity, bus.emergencyVmaxPu ?? Infinity);
    if (least > most) {
      report.problem(
        place,
        `No voltage meets all the limits of bus ${quoted(bus.key)}: at least ${least}, and at most ${most}.`,
      );
    }
  }
}

/** The second number may be left out. As in case files, 0 is no limit. */
function limitsOf(statement: Statement, isDeviation: boolean): Limits {
  const [first, second] = [statement.number(), statement.optionalNumber()];
  statement.finish();
  const most = isDeviation ? 1 : 10;
  for (const value of [first, second ?? 0]) {
    if (value < 0 || value > most)
      throw new StatementError(`A limit must be in per unit, from 0 to ${most}, not ${value}.`);
  }
  if (isDeviation) return { maxVoltageDropPu: first, maxVoltageRisePu: second };
  if (second && first > second)
    throw new StatementError(`The range is the wrong way round: ${first} is above ${second}.`);
  return { emergencyVminPu: first, emergencyVmaxPu: second };
}
