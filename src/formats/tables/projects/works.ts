import { makeCorridor, MAX_ADDITIONS } from '../../../grid/network.js';
import { makeUprate, uprated, type Work } from '../../../grid/projects.js';
import { FINITE, NOT_NEGATIVE, POSITIVE, type ValidRange } from '../../draft/checks.js';
import { type Draft, type DraftCorridor, NOT_FOUND, placeOf } from '../../draft/draft.js';
import { quoted } from '../../report.js';
import { scaled } from '../../units.js';
import type { Table, TableRow } from '../table.js';
import { UnitConverter } from '../values/convert.js';
import { MissingValueCheck } from '../values/missing.js';
import type { Action } from './actions.js';
import { Places, type Site } from './places.js';

const UPRATED = ['ratingMva', 'emergencyRatingMva', 'rPu', 'xPu', 'bPu'] as const;
const FIGURES = [...UPRATED, 'tap', 'shiftDeg'] as const;
type Figures = { [Field in (typeof FIGURES)[number]]?: number };

const RANGES: Record<string, ValidRange> = {
  count: {
    holds: (count) => Number.isInteger(count) && count >= 1 && count <= MAX_ADDITIONS,
    wanted: `a whole number from 1 to ${MAX_ADDITIONS}`,
  },
  maxAdd: { holds: (most) => most === 1, wanted: '1, since a project is built at most once' },
  ratingMva: POSITIVE,
  emergencyRatingMva: POSITIVE,
  rPu: FINITE,
  xPu: FINITE,
  bPu: FINITE,
  lengthKm: NOT_NEGATIVE,
  shuntMvar: { holds: (mvar) => FINITE.holds(mvar) && mvar !== 0, wanted: 'a finite number other than 0' },
  compensation: { holds: (share) => share > 0 && share < 1, wanted: 'a share between 0 and 1, such as 0.4 or 40%' },
};

/** Lengths and ratings in lists are rounded. */
const ROUNDING = 0.05;

/** Turns the rows of a project list into works. Each method gives undefined once it has reported a problem. */
export class WorkReader {
  readonly places: Places;
  private readonly converter: UnitConverter;
  private readonly missing: MissingValueCheck;

  constructor(
    private readonly table: Table,
    private readonly draft: Draft,
    /** The identifiers that rows give, which one made for a new corridor must avoid. */
    private readonly reserved: ReadonlySet<string>,
  ) {
    this.places = new Places(draft);
    this.converter = new UnitConverter(table, draft);
    this.missing = new MissingValueCheck(table, draft.report);
  }

  read(row: TableRow, action: Exclude<Action, 'bus' | 'loop-in'>): Work | undefined {
    if (action === 'shunt' || action === 'capacitor' || action === 'reactor') return this.shunt(row, action);
    const { values } = row;
    if (values.shuntMvar && action !== 'series')
      return this.refuse(row, 'shuntMvar', 'A shunt needs a row of its own, under the same name.');
    if (values.compensation && (action === 'add' || action === 'retire'))
      return this.refuse(row, 'compensation', 'Only an uprate takes this. Give a new circuit its compensated x_pu.');
    for (const field of ['shuntMvar', 'compensation']) if (values[field] === 0) delete values[field];
    const site = this.places.site(row, action === 'add' && values.xPu !== undefined);
    if (!site) return void this.hasValidNumbers(row);
    if (action === 'add') return this.add(row, site);
    const corridor = this.places.corridor(row, site, false);
    if (corridor === undefined) return void this.hasValidNumbers(row);
    const figures = this.figuresOf(row, site, this.draft.corridors.list[corridor]);
    if (!figures) return undefined;
    return action === 'retire' ? this.retire(row, corridor, figures) : this.uprate(row, corridor, figures, action);
  }

  /** Circuits of a corridor are alike, so figures that differ from the corridor's make another one beside it. */
  private add(row: TableRow, site: Site): Work | undefined {
    const { corridors, report } = this.draft;
    const isRoute = site.corridor === undefined && row.values.xPu !== undefined;
    if (!isRoute) this.missing.check(row, 'xPu', false);
    const like = isRoute ? undefined : this.places.corridor(row, site, true);
    if (!isRoute && like === undefined) return void this.hasValidNumbers(row);
    const model = like === undefined ? undefined : corridors.list[like];
    const figures = this.figuresOf(row, site, model);
    if (!figures) return undefined;
    this.missing.check(row, 'ratingMva', isRoute);
    const count = Number(row.values.count ?? 1);
    if (like !== undefined && !differing(figures, model!)) return { action: 'ADD', corridor: like, count };

    const isDirected = (figures.tap || 1) !== 1 || Boolean(figures.shiftDeg);
    const hasOwnEnds = isDirected && row.values.fromBus !== undefined && row.values.toBus !== undefined;
    const [fromBus, toBus] = hasOwnEnds
      ? ['fromBus', 'toBus'].map((field) => this.places.bus(row, field))
      : model
        ? [model.fromBus, model.toBus]
        : site.ends;
    const inherited = model ? pick(makeCorridor(model), [...FIGURES, 'lengthKm']) : {};
    if (figures.ratingMva !== undefined) delete inherited.emergencyRatingMva;
    const own = { ...inherited, ...figures };
    const given = isRoute && row.values.corridor !== undefined ? String(row.values.corridor) : undefined;
    const twin = this.places.between(site.ends).find((position) => {
      const other = corridors.list[position];
      return other.inService !== false && !differing(own, other) && (!isDirected || other.fromBus === fromBus);
    });
    if (twin !== undefined && given === undefined) return { action: 'ADD', corridor: twin, count };

    const key = given ?? this.draft.corridorKey(fromBus, toBus, this.reserved);
    const lengthKm = (row.values.lengthKm ?? inherited.lengthKm) as number | undefined;
    const route = { ...own, key, fromBus, toBus, lengthKm, circuits: 0, maxAdd: 0, origin: row.origin };
    const corridor = corridors.add(route as DraftCorridor);
    this.places.noteNew(corridor);
    const message = model
      ? 'These corridors were made for new circuits that differ from those beside them, and take from those the figures that their rows lack'
      : 'These corridors were made for new routes, and have circuits only where a project adds them';
    report.warn(row.origin, message, key);
    const [fromKv, toKv] = [fromBus, toBus].map((bus) => this.draft.buses.list[bus].baseKv);
    if (fromKv && toKv && fromKv !== toKv && /\b(line|cable)\b/i.test(String(row.values.action)))
      report.warn(row.origin, 'These new lines join buses of different voltages, and so act as transformers', key);
    if (!own.ratingMva) report.warn(placeOf(row, 'ratingMva'), 'These new corridors have no rating, so no limit', key);
    return { action: 'ADD', corridor, count };
  }

  private retire(row: TableRow, corridor: number, figures: Figures): Work | undefined {
    const built = this.draft.corridors.list[corridor];
    const field = differing(figures, built, ROUNDING);
    if (field) {
      const advice = 'A row that retires gives no new figures: for those, uprate it or add a circuit in another row.';
      return this.refuse(row, field, `Corridor ${quoted(built.key)} has ${built[field] ?? 'none'} here. ${advice}`);
    }
    if (row.values.count === undefined && row.values.circuit === undefined && built.circuits! > 1) {
      const message = 'These corridors have several circuits, and a row without a count retires only one';
      this.draft.report.warn(row.origin, message, built.key);
    }
    return { action: 'RETIRE', corridor, count: Number(row.values.count ?? 1) };
  }

  private uprate(row: TableRow, corridor: number, figures: Figures, action: Action): Work | undefined {
    const { report } = this.draft;
    const built = makeCorridor(this.draft.corridors.list[corridor]);
    const { key, circuits } = built;
    const { count, circuit, compensation } = row.values;
    const isPart = count === undefined ? circuit !== undefined && circuits > 1 : circuits > 0 && count !== circuits;
    if (isPart && circuit === undefined && row.values.action === 'uprate') {
      // The plain table defines the word so. Another, such as "rebuild", may mean what the count says.
      const message = 'An uprate changes all the circuits of these corridors, whatever its count says';
      report.warn(placeOf(row, 'count'), message, key);
    } else if (isPart) {
      const advice = 'Leave this blank for all, or else retire circuits and add others, in two rows under one name.';
      const message = `Corridor ${quoted(key)} has ${circuits} ${circuits === 1 ? 'circuit' : 'like circuits'}`;
      return this.refuse(row, count ? 'count' : 'circuit', `${message}, and an uprate changes just those. ${advice}`);
    }
    const fixed = differing({ tap: figures.tap, shiftDeg: figures.shiftDeg }, built);
    if (fixed) return this.refuse(row, fixed, 'An uprate keeps this. Retire the circuit and add another instead.');
    if (compensation !== undefined) {
      if (figures.xPu !== undefined) return this.refuse(row, 'compensation', 'Give this or the new x_pu, not both.');
      figures.xPu = scaled(built.xPu, 1 - Number(compensation));
    } else if (figures.xPu !== undefined && figures.xPu * built.xPu < 0) {
      const message = `Give the whole reactance that corridor ${quoted(key)} will have. It has ${built.xPu} pu now.`;
      return this.refuse(row, 'xPu', message);
    } else if (action === 'series') {
      if (figures.xPu === undefined)
        return this.refuse(row, 'compensation', 'Series compensation needs its compensation, or the new x_pu.');
      const message = "The reactance was read as the compensated circuit's, not the device's own, in these rows";
      report.warn(placeOf(row, 'xPu'), message, String(row.origin.row));
    }
    this.missing.check(row, 'ratingMva', figures.xPu === undefined);
    this.missing.check(row, 'xPu', false);

    const given = pick(figures, UPRATED);
    const work = makeUprate({ corridor, ...given });
    const after = uprated(built, work);
    if (Object.keys(given).length === 0) {
      const advice = 'Give its new rating_mva, emergency_rating_mva or impedance.';
      return this.refuse(row, 'action', `The uprate changes nothing in corridor ${quoted(key)}. ${advice}`);
    }
    const inEmergency = (one: typeof after): number => one.emergencyRatingMva ?? one.ratingMva ?? Infinity;
    if ((after.ratingMva ?? Infinity) < (built.ratingMva ?? Infinity)) {
      report.warn(placeOf(row, 'ratingMva'), 'Uprates lower the rating of these corridors', key);
    } else if (inEmergency(after) < Math.max(inEmergency(built), after.ratingMva ?? 0)) {
      const message = 'Uprates leave these corridors an emergency rating below the old one, or below the normal one';
      report.warn(placeOf(row, 'emergencyRatingMva'), message, key);
    } else if (!differing(given, built)) {
      report.warn(row.origin, 'Uprates give these corridors the figures that they have already', key);
    }
    return work;
  }

  private shunt(row: TableRow, action: Action): Work | undefined {
    const { values } = row;
    const field = values.bus === undefined && values.fromBus !== undefined ? 'fromBus' : 'bus';
    const isOnCircuit = values.toBus !== undefined && values.toBus !== values.fromBus;
    if (values[field] === undefined || (field === 'fromBus' && isOnCircuit))
      return this.refuse(row, 'bus', 'A shunt needs its one bus. For a device in series, write "series compensation".');
    const bus = this.places.bus(row, field);
    if (values.shuntMvar === undefined) return this.refuse(row, 'shuntMvar', 'A shunt needs its size, as shunt_mvar.');
    if (!this.hasValidNumbers(row, ['count', 'maxAdd', 'shuntMvar']) || bus === NOT_FOUND) return undefined;
    const mvar = Number(values.shuntMvar) * Number(values.count ?? 1);
    if (action === 'capacitor' && mvar < 0)
      return this.refuse(row, 'shuntMvar', "A capacitor's Mvar are above 0. Below, it is a reactor.");
    return { action: 'SHUNT', bus, mvar: action === 'reactor' ? -Math.abs(mvar) : mvar };
  }

  /** In the network's units. `existing` is the corridor whose length and rating they may depend on. */
  private figuresOf(row: TableRow, { ends }: Site, existing: DraftCorridor | undefined): Figures | undefined {
    const { values, units = {} } = row;
    const kv = ends.map((bus) => this.draft.buses.list[bus].baseKv);
    if (!ends.some((bus) => this.places.isAtVoltage(row, bus))) {
      const levels = [...new Set(kv)].join(' and ');
      const advice = 'For another voltage, retire the old circuits and add new ones between buses of that voltage.';
      return this.refuse(row, 'baseKv', `The row's buses are at ${levels} kV. ${advice}`);
    }
    const increase = UPRATED.find((field) =>
      row.cells[this.table.headings.get(field)?.offset ?? -1]?.trim().startsWith('+'),
    );
    if (increase) return this.refuse(row, increase, 'This looks like an increase. Give the whole new value.');
    const isByLength = UPRATED.some((field) => units[field]?.perKm);
    if (isByLength && Math.abs(Number(values.lengthKm) / (existing?.lengthKm ?? NaN) - 1) > ROUNDING) {
      const length = `Corridor ${quoted(existing!.key)} is ${existing!.lengthKm} km long`;
      return this.refuse(row, 'lengthKm', `${length}. For a part of it, give the whole circuit's new impedance.`);
    }
    this.converter.convert(row, () => ({ kv, lengthKm: existing?.lengthKm, ratingMva: existing?.ratingMva }));
    return this.hasValidNumbers(row) ? pick(values as Figures, FIGURES) : undefined;
  }

  private hasValidNumbers(row: TableRow, fields = Object.keys(RANGES)): boolean {
    const wrong = fields.filter((field) => field in row.values && !RANGES[field].holds(Number(row.values[field])));
    for (const field of wrong.filter((one) => !Number.isNaN(row.values[one]) || !this.draft.report.failed))
      this.refuse(row, field, `It must be ${RANGES[field].wanted}, not ${row.values[field]}.`);
    return wrong.length === 0;
  }

  private refuse(row: TableRow, field: string, message: string): undefined {
    this.draft.report.problem(placeOf(row, field), message);
  }
}

function pick<Field extends string>(
  from: { [F in Field]?: number | null },
  fields: readonly Field[],
): { [F in Field]?: number } {
  const given = fields.filter((field) => from[field] != null).map((field) => [field, from[field]]);
  return Object.fromEntries(given) as { [F in Field]?: number };
}

/** The first of the given figures that the corridor does not have. */
function differing(
  figures: Figures,
  corridor: Parameters<typeof makeCorridor>[0],
  tolerance = 1e-9,
): keyof Figures | undefined {
  const built = makeCorridor(corridor);
  const present = { ...built, tap: built.tap || 1, emergencyRatingMva: built.emergencyRatingMva || built.ratingMva };
  return FIGURES.find((field) => {
    const [given, value] = [field === 'tap' && figures.tap === 0 ? 1 : figures[field], present[field] ?? 0];
    return given !== undefined && Math.abs(given - value) > tolerance * Math.abs(value);
  });
}
