import { BASE_MVA } from '../../../grid/network.js';
import type { DraftCorridor } from '../../draft/draft.js';
import { quoted } from '../../report.js';
import type { Readings, SourceRecord, SourceTable } from '../source-table.js';
import type { PypsaFolder } from './folder.js';

/** How many circuits may be added where `s_nom_max` sets no limit, and the most where it does. */
const USUAL_ADDITIONS = 3;
const MOST_ADDITIONS = 20;

// prettier-ignore
const BRANCH: Readings = {
  name: ['corridor'], bus0: ['from_bus'], bus1: ['to_bus'], active: ['in_service'], s_nom: ['rating_mva', 'MVA'],
  s_max_pu: ['rating_mva', 'pu'], s_nom_extendable: ['max_add'], s_nom_max: ['max_add', 'MVA'],
  s_nom_min: ['circuits', 'MVA'], s_nom_mod: ['circuits', 'MVA'], num_parallel: ['circuits'], capital_cost: ['cost', 'per MVA'],
};
const OWN_BASE = 'pu on own base';

type Impedance = Pick<DraftCorridor, 'xPu' | 'tap' | 'shiftDeg' | 'lengthKm'> & { rPu: number; bPu: number };

/** Reads lines and transformers, each as a corridor. */
export function readBranches(folder: PypsaFolder): void {
  const { buses, corridors, branches, report } = folder.draft;
  // prettier-ignore
  const lines = folder.open('lines', 'corridors', {
    ...BRANCH, r: ['r_pu', 'ohm'], x: ['x_pu', 'ohm'], b: ['b_pu', 'S'], length: ['length_km', 'km'],
  });
  // prettier-ignore
  const transformers = folder.open('transformers', 'corridors', {
    ...BRANCH, r: ['r_pu', OWN_BASE], x: ['x_pu', OWN_BASE], b: ['b_pu', OWN_BASE], tap_ratio: ['tap', 'pu'],
    tap_side: ['tap'], phase_shift: ['shift_deg', 'deg'],
  });
  const lineNames = new Set(lines.records.map((record) => lines.text(record, 'name')));
  for (const table of [lines, transformers]) {
    for (const record of table.require('bus0', 'bus1') ? table.records : []) {
      const ends = folder.busesOf(table, record, 'bus0', 'bus1');
      if (!ends) continue;
      const [fromBus, toBus] = ends;
      const name = table.key(record, 'name');
      // A line and a transformer may have the same name.
      const key = table === transformers && lineNames.has(name) ? corridors.freeKey(`T${name}`, lineNames) : name;
      const type = table.text(record, 'type');
      if (type && table.number(record, 'x', 0) === 0) {
        const advice = 'Call calculate_dependent_values() before the export, so that the file holds its impedance.';
        report.problem(table.place(record, 'type'), `The standard type ${quoted(type)} is not known. ${advice}`);
        continue;
      }
      if (type)
        report.warn(
          table.place(record, 'type'),
          'These have a standard type, but were read by their own r, x and b',
          key,
        );
      const whole =
        table === lines
          ? lineImpedance(table, record, buses.list[fromBus].baseKv!)
          : transformerImpedance(table, record, folder);
      const inService = table.flag(record, 'active', true);
      const corridor = {
        origin: record.origin,
        key,
        fromBus,
        toBus,
        inService,
        ...circuitsOf(table, record, whole, folder),
      };
      branches.push({ corridor: corridors.add(corridor), whole: true });
    }
  }
}

function lineImpedance(table: SourceTable, record: SourceRecord, kv: number): Impedance {
  const [r, x, b, lengthKm] = ['r', 'x', 'b', 'length'].map((heading) => table.number(record, heading, 0));
  const baseOhm = kv ** 2 / BASE_MVA;
  return { rPu: r / baseOhm, xPu: x / baseOhm, bPu: b * baseOhm, lengthKm };
}

function transformerImpedance(table: SourceTable, record: SourceRecord, { draft }: PypsaFolder): Impedance {
  const [r, x, b, mva, side, shiftDeg] = ['r', 'x', 'b', 's_nom', 'tap_side', 'phase_shift'].map((heading) =>
    table.number(record, heading, 0),
  );
  if (mva === 0)
    draft.report.problem(table.place(record, 's_nom'), "It must be above 0, since it is the impedance's base.");
  if (b !== 0 && table.text(record, 'model') !== 'pi') {
    draft.report.warn(
      table.place(record, 'b'),
      'These transformers were read as pi models, not as T models',
      table.text(record, 'name'),
    );
  }
  const ratio = table.number(record, 'tap_ratio', 1) || 1;
  // A tap at the far end equals its inverse at the near end, with the impedance referred through it.
  const factor = (BASE_MVA / mva) * (side === 1 ? ratio ** 2 : 1);
  return { rPu: r * factor, xPu: x * factor, bPu: b / factor, tap: side === 1 ? 1 / ratio : ratio, shiftDeg };
}

/** PyPSA extends capacity by any amount at a fixed impedance. Here it grows by whole circuits like those that exist. */
function circuitsOf(
  table: SourceTable,
  record: SourceRecord,
  whole: Impedance,
  { draft }: PypsaFolder,
): Impedance & Partial<DraftCorridor> {
  const number = (heading: string, fallback: number): number => table.number(record, heading, fallback);
  const warn = (heading: string, message: string): void =>
    draft.report.warn(table.place(record, heading), message, table.text(record, 'name'));
  const [total, module, share] = [number('s_nom', 0), number('s_nom_mod', 0), number('s_max_pu', 1)];
  const isExtendable = table.flag(record, 's_nom_extendable', false);
  const counts = [isExtendable ? total / module : NaN, table.text(record, 'type') ? number('num_parallel', 1) : NaN];
  const count = counts.find((one) => Number.isInteger(one) && one > 0) ?? 1;
  const size = total / count || (isExtendable ? module : 0);
  const circuit = {
    ...whole,
    rPu: whole.rPu * count,
    xPu: whole.xPu * count,
    bPu: whole.bPu / count,
    ratingMva: size * share,
  };
  if (share === 0) draft.report.problem(table.place(record, 's_max_pu'), 'It must be above 0.');
  if (!isExtendable) {
    if (total === 0) warn('s_nom', 'These have an s_nom of 0, which was read as no limit');
    return { ...circuit, circuits: count };
  }
  if (size === 0) {
    warn(
      's_nom',
      'These are extendable, but have neither s_nom nor s_nom_mod to size a circuit, so none exists or may be built',
    );
    return { ...circuit, circuits: 0, maxAdd: 0 };
  }
  const room = Math.floor((number('s_nom_max', Infinity) - total) / size + 1e-9);
  const maxAdd = room === Infinity ? USUAL_ADDITIONS : Math.max(0, Math.min(room, MOST_ADDITIONS));
  const limit = `up to s_nom_max and ${MOST_ADDITIONS}, or else ${USUAL_ADDITIONS}`;
  warn(
    's_nom_extendable',
    `These keep their s_nom, and may gain whole circuits (${limit}) at capital_cost for each MVA`,
  );
  if (number('s_nom_min', 0) > total)
    warn('s_nom_min', 'These have an s_nom_min above their s_nom, which a plan need not reach');
  return { ...circuit, circuits: total > 0 ? count : 0, maxAdd, cost: number('capital_cost', 0) * size };
}
