import { BASE_MVA, type Generator } from '../../../grid/network.js';
import type { Fields } from '../../psse/editor.js';
import { WIND_MODE } from '../../psse/generators.js';
import { changedFields } from '../case-change.js';
import { placeOf } from './buses.js';
import { Identifiers, type RawExport } from './export.js';

/** RAW has no way to say unlimited. */
export const NO_POWER_LIMIT = 99_999;
/** A wind unit whose limits are QT and QB. */
const WIND_WITH_OWN_LIMITS = 1;

export function writeGenerators(raw: RawExport): void {
  const { editor, draft, before, after, numbers } = raw;
  const ids = new Identifiers(editor.file.records('generator'));
  const percents = plantPercents(after.generators);
  const fieldsOf = ({ mvarPerMw, regulatedBus, ...unit }: Generator): Fields => ({
    ...{ PG: unit.pgMw, QG: unit.qgMvar, VS: unit.vsetPu, STAT: Number(unit.inService) },
    ...{ QT: unit.qmaxMvar ?? NO_POWER_LIMIT, QB: unit.qminMvar ?? -NO_POWER_LIMIT },
    ...{ PT: unit.pmaxMw ?? NO_POWER_LIMIT, PB: unit.pminMw ?? -NO_POWER_LIMIT },
    IREG: regulatedBus == null ? 0 : numbers[regulatedBus],
    ...(mvarPerMw != null && { WMOD: WIND_MODE.output, WPF: (mvarPerMw < 0 ? -1 : 1) / Math.hypot(1, mvarPerMw) }),
  });
  after.generators.forEach((unit, position) => {
    const earlier = before.generators.at(position);
    const fields = fieldsOf(unit);
    const record = earlier && editor.recordAt('generator', draft.generators.list[position].origin.row!);
    if (record && earlier.bus === unit.bus) {
      const changed = changedFields(fieldsOf(earlier), fields);
      const mode = record.number('WMOD', 0);
      // WPF would give other limits, or another output, than those that were solved.
      const isParted =
        mode === WIND_MODE.limits
          ? ['PG', 'QT', 'QB'].some((field) => field in changed)
          : earlier.mvarPerMw != null && unit.mvarPerMw == null;
      return editor.set(record, {
        ...changed,
        ...(isParted && { WMOD: WIND_WITH_OWN_LIMITS, QG: fields.QG, QT: fields.QT, QB: fields.QB }),
      });
    }
    if (record) editor.set(record, { STAT: 0 });
    const id = ids.next(numbers[unit.bus]);
    const own = { ID: id, MBASE: BASE_MVA.toFixed(1), RMPCT: percents.get(unit.bus) ?? 100 };
    editor.add('generator', editor.record('generator', { ...placeOf(raw, unit.bus), ...own, ...fields }));
    raw.terminals.add('M', [numbers[unit.bus]], id);
  });
}

/** By bus, the weight of each plant that holds a bus which some unit holds from afar. */
function plantPercents(generators: Generator[]): Map<number, number> {
  const live = generators.filter((unit) => unit.inService && unit.regulating);
  const remote = new Set(live.map(({ regulatedBus }) => regulatedBus));
  const percents = new Map<number, number>();
  for (const { bus, regulatedBus, reactiveShare, qminMvar, qmaxMvar } of live) {
    const range = qminMvar === null || qmaxMvar === null ? BASE_MVA : qmaxMvar - qminMvar;
    if (remote.has(regulatedBus ?? bus)) percents.set(bus, (percents.get(bus) ?? 0) + (reactiveShare ?? range));
  }
  return percents;
}
