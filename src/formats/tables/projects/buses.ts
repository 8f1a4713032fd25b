import { type Draft, placeOf } from '../../draft/draft.js';
import type { DraftProject } from '../../draft/projects.js';
import { quoted } from '../../report.js';
import { busesNamed, forgetBusNames } from '../readers/bus-names.js';
import type { Table, TableRow } from '../table.js';
import type { Places } from './places.js';

/** Adds the bus that a row declares, and returns its position. For a bus that the network has, the row is only a cost. */
export function declareBus(table: Table, row: TableRow, places: Places, draft: Draft): number | undefined {
  const { buses, report } = draft;
  const { bus, fromBus, toBus, corridor } = row.values;
  const given = bus ?? fromBus;
  if (given === undefined || toBus !== undefined || corridor !== undefined) {
    const message = 'A new bus needs its name in a bus column, and each circuit to it a row of its own.';
    return void report.problem(placeOf(row, 'bus'), message);
  }
  const key = String(given);
  if (buses.positions.has(key) || busesNamed(key, draft).some((one) => places.isAtVoltage(row, one))) {
    report.warn(row.origin, 'The network has these buses already, so their rows add only a cost', key);
    return undefined;
  }
  const baseKv = table.auxiliary(row, 'baseKv')?.value as number | undefined;
  const position = buses.add({ origin: row.origin, key, baseKv });
  forgetBusNames(draft);
  return position;
}

/** A new bus takes its area and voltage limits from a bus that it is joined to. `owners` says which project declares each. */
export function settleNewBuses(owners: Map<number, DraftProject>, draft: Draft): void {
  const { buses, corridors, projects, report } = draft;
  for (const [position, owner] of owners) {
    const bus = buses.list[position];
    const reaches = (corridor: number): boolean =>
      [corridors.list[corridor].fromBus, corridors.list[corridor].toBus].includes(position);
    const neighbours = corridors.list
      .filter((_, corridor) => reaches(corridor))
      .map(({ fromBus, toBus }) => buses.list[fromBus === position ? toBus : fromBus]);
    if (neighbours.length === 0) {
      if (!report.failed) report.problem(bus.origin, `The new bus ${quoted(bus.key)} needs a circuit that reaches it.`);
      continue;
    }
    const { area, vminPu, vmaxPu } = neighbours.find(({ baseKv }) => baseKv === bus.baseKv) ?? neighbours[0];
    Object.assign(bus, { area, vminPu, vmaxPu });
    const message = 'These buses were added to the network, with the area and voltage limits of a neighbour';
    report.warn(bus.origin, message, bus.key);
    for (const project of projects.list) {
      const uses = project.works.some(({ work }) => ('bus' in work ? work.bus === position : reaches(work.corridor)));
      if (!uses || project === owner || project.requires.length > 0) continue;
      const doubt =
        'These projects use a bus that another brings, but do not require it, so may be built without its cost';
      report.warn(project.origin, doubt, project.key);
    }
  }
}
