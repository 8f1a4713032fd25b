import { makeConverter } from '../../../grid/devices.js';
import { makeBus, makeCorridor } from '../../../grid/network.js';
import { makeScenario } from '../../../grid/scenario.js';
import { islandsOf } from '../../draft/islands.js';
import { LIMITS } from '../../limits.js';
import { formatCount, quoted } from '../../report.js';
import type { PypsaFolder, Series } from './folder.js';

interface Injection {
  bus: number;
  mw: Series;
  mvar: Series;
}

interface Unit extends Injection {
  /** What it could produce. 0 if it is out of service. */
  availableMw: Series;
  /** Whether that differs between snapshots. */
  varies: boolean;
}

/** Reads loads, links and generators. The network is the snapshot of highest demand, and each snapshot is a scenario. */
export function readInjections(folder: PypsaFolder, setpoints: number[]): void {
  const { draft, snapshots } = folder;
  const { buses, generators, corridors, links, report } = draft;
  const islands = islandsOf({
    buses: buses.list.map(makeBus),
    corridors: corridors.list.map(makeCorridor),
    generators: [],
  });
  const loads = readLoads(folder);
  const totals = snapshots.map((_, snapshot) => loads.reduce((sum, { mw }) => sum + mw(snapshot), 0));
  const byDemand = [...snapshots.keys()].sort((a, b) => totals[b] - totals[a]);
  const [peak] = byDemand;
  readLinks(folder, peak);
  const { units, isDispatched } = readGenerators(folder, islands, setpoints);

  const demandIn = (snapshot: number): { position: number; pdMw: number; qdMvar: number }[] => {
    const byBus = new Map(loads.map(({ bus }) => [bus, { position: bus, pdMw: 0, qdMvar: 0 }]));
    for (const { bus, mw, mvar } of loads) {
      byBus.get(bus)!.pdMw += mw(snapshot);
      byBus.get(bus)!.qdMvar += mvar(snapshot);
    }
    return [...byBus.values()];
  };
  const dispatchIn = (snapshot: number): { position: number; pgMw: number; qgMvar: number }[] => {
    const [needed, available] = [new Float64Array(islands.length), new Float64Array(islands.length)];
    for (const { bus, mw } of loads) needed[islands[bus]] += mw(snapshot);
    for (const { from, to } of links.list.filter(({ inService }) => inService)) {
      for (const { bus, pMw } of [from, to]) needed[islands[bus]] -= pMw;
    }
    for (const { bus, availableMw } of units) available[islands[bus]] += availableMw(snapshot);
    return units.map(({ bus, mw, mvar, availableMw }, position) => {
      const share = Math.max(0, Math.min(1, needed[islands[bus]] / available[islands[bus]] || 0));
      return { position, pgMw: isDispatched ? mw(snapshot) : share * availableMw(snapshot), qgMvar: mvar(snapshot) };
    });
  };
  const limitsIn = (snapshot: number, position: number): { pmaxMw?: number } =>
    units[position].varies ? { pmaxMw: units[position].availableMw(snapshot) } : {};
  for (const { position, ...values } of demandIn(peak)) Object.assign(buses.list[position], values);
  for (const { position, ...values } of dispatchIn(peak)) Object.assign(generators.list[position], values);
  if (!isDispatched && units.length > 0) {
    report.warn(
      {},
      "The files hold no dispatch, so each island's generators share its demand by what each could produce.",
    );
  }
  draft.scenarios[0].generators = units.flatMap(({ varies }, position) =>
    varies ? { position, ...limitsIn(peak, position) } : [],
  );
  if (snapshots.length === 1) return void (draft.scenarios[0].hours = folder.hours[0] ?? 1);

  const kept = byDemand.slice(0, LIMITS.scenarios - 1).sort((a, b) => a - b);
  if (new Set(snapshots).size < snapshots.length) report.problem({}, 'Two snapshots have the same name.');
  for (const snapshot of kept) {
    const name = snapshots[snapshot] === 'base' ? 'snapshot base' : snapshots[snapshot].slice(0, LIMITS.textLength);
    draft.scenarios.push(
      makeScenario({
        name,
        buses: demandIn(snapshot).sort((a, b) => a.position - b.position),
        hours: folder.hours[snapshot],
        generators: dispatchIn(snapshot).map((unit) => ({ ...unit, ...limitsIn(snapshot, unit.position) })),
      }),
    );
  }
  const which =
    kept.length < snapshots.length
      ? `The ${kept.length} of ${formatCount(snapshots.length)} snapshots with most demand are scenarios`
      : 'Each snapshot is a scenario';
  report.warn({}, `${which}, and base is that of highest demand, ${quoted(snapshots[peak])}.`);
}

function readLoads(folder: PypsaFolder): Injection[] {
  // prettier-ignore
  const table = folder.open('loads', 'demand', {
    name: ['name'], bus: ['bus'], p_set: ['pd_mw', 'MW'], q_set: ['qd_mvar', 'Mvar'], sign: ['pd_mw'], active: ['in_service'],
  });
  const mw = folder.series('loads-p_set', 'demand', 'pd_mw', 'MW');
  const mvar = folder.series('loads-q_set', 'demand', 'qd_mvar', 'Mvar');
  const names = new Set(table.records.map((record) => table.text(record, 'name')));
  for (const name of [...mw.keys(), ...mvar.keys()].filter((one) => !names.has(one))) {
    folder.draft.report.problem({}, `There is a series for the load ${quoted(name)}, which loads.csv does not have.`);
  }
  return table.records.flatMap((record) => {
    const [bus] = folder.busesOf(table, record, 'bus') ?? [];
    if (bus === undefined || !table.flag(record, 'active', true)) return [];
    const [name, sign] = [table.text(record, 'name'), -table.number(record, 'sign', -1)];
    return {
      bus,
      mw: times(sign, mw.get(name) ?? table.number(record, 'p_set', 0)),
      mvar: times(sign, mvar.get(name) ?? table.number(record, 'q_set', 0)),
    };
  });
}

function times(factor: number, value: Series | number): Series {
  return typeof value === 'number' ? () => factor * value + 0 : (snapshot) => factor * value(snapshot) + 0;
}

/** As in PyPSA, an island's slack is its first generator with that control, or else its first. */
function readGenerators(
  folder: PypsaFolder,
  islands: number[],
  setpoints: number[],
): { units: Unit[]; isDispatched: boolean } {
  const { buses, generators, report } = folder.draft;
  // prettier-ignore
  const table = folder.open('generators', 'generators', {
    name: ['generator'], bus: ['bus'], control: ['regulating'], active: ['in_service'], p_set: ['pg_mw', 'MW'],
    q_set: ['qg_mvar', 'Mvar'], sign: ['pg_mw'], p_nom: ['pmax_mw', 'MW'], p_nom_opt: ['pmax_mw', 'MW'],
    p_max_pu: ['pmax_mw', 'pu'], p_min_pu: ['pmin_mw', 'pu'], marginal_cost: ['cost_per_mwh'],
    marginal_cost_quadratic: ['cost_per_mw2h'],
  });
  const [set, solved] = ['p_set', 'p'].map((name) => folder.series(`generators-${name}`, 'dispatch', 'pg_mw', 'MW'));
  const mvar = folder.series('generators-q_set', 'dispatch', 'qg_mvar', 'Mvar');
  const availability = folder.series('generators-p_max_pu', 'dispatch', 'pmax_mw', 'pu');
  const slacks = new Map<number, { position: number; isNamed: boolean }>();
  const units = table.records.flatMap((record): Unit[] => {
    const [bus] = folder.busesOf(table, record, 'bus') ?? [];
    if (bus === undefined) return [];
    const number = (heading: string, fallback: number): number => table.number(record, heading, fallback);
    const [key, control] = [table.key(record, 'name'), table.text(record, 'control') || 'PQ'];
    if (!/^(PQ|PV|Slack)$/.test(control))
      report.problem(table.place(record, 'control'), `${quoted(control)} is not PQ, PV or Slack.`);
    const [sign, inService] = [number('sign', 1), table.flag(record, 'active', true)];
    const size = sign * Math.max(number('p_nom', 0), number('p_nom_opt', 0));
    const most = times(size, availability.get(key) ?? number('p_max_pu', 1));
    const highest = folder.snapshots.reduce((mw, _, snapshot) => Math.max(mw, most(snapshot)), most(0));
    const [pminMw, pmaxMw] = [size * number('p_min_pu', 0) + 0, highest].sort((a, b) => a - b);
    const limits = size === 0 ? {} : { pminMw, pmaxMw };
    const varies = size > 0 && inService && folder.snapshots.some((_, snapshot) => most(snapshot) !== highest);
    // PyPSA's costs are for its own p, which has the opposite sign where `sign` is negative.
    const costs = table.has('marginal_cost') && {
      costPerMwh: number('marginal_cost', 0) / sign + 0,
      costPerMw2h: number('marginal_cost_quadratic', 0) / sign ** 2 || null,
    };
    const position = generators.add({
      origin: record.origin,
      key,
      bus,
      inService,
      regulating: control !== 'PQ',
      vsetPu: setpoints[bus],
      pgMw: 0,
      renewable: size > 0 && availability.has(key) && pminMw <= 0,
      ...limits,
      ...costs,
    });
    const slack = slacks.get(islands[bus]);
    if (inService && (!slack || (control === 'Slack' && !slack.isNamed)))
      slacks.set(islands[bus], { position, isNamed: control === 'Slack' });
    const mw = times(sign, set.get(key) ?? solved.get(key) ?? number('p_set', 0));
    const availableMw: Series = (snapshot) => (inService ? Math.max(0, most(snapshot)) : 0);
    return [{ bus, mw, mvar: times(sign, mvar.get(key) ?? number('q_set', 0)), availableMw, varies }];
  });
  for (const { position } of slacks.values()) {
    generators.list[position].regulating = true;
    buses.list[generators.list[position].bus].reference = true;
  }
  return { units, isDispatched: set.size + solved.size > 0 || table.has('p_set') };
}

/** A link between two AC buses is an HVDC link. Its efficiency scales the power at `bus1` in either direction. */
function readLinks(folder: PypsaFolder, peak: number): void {
  const { links, report } = folder.draft;
  // prettier-ignore
  const table = folder.open('links', 'links', {
    name: ['link'], bus0: ['from_bus'], bus1: ['to_bus'], active: ['in_service'], p_set: ['p_mw', 'MW'], efficiency: ['loss_mw', 'pu'],
  });
  const [set, solved] = ['p_set', 'p0'].map((name) => folder.series(`links-${name}`, 'links', 'p_mw', 'MW'));
  for (const record of table.records) {
    const ends = folder.busesOf(table, record, 'bus0', 'bus1');
    if (!ends) continue;
    const key = table.key(record, 'name');
    const series = set.get(key) ?? solved.get(key);
    const mw = series?.(peak) ?? table.number(record, 'p_set', 0);
    const received = mw * table.number(record, 'efficiency', 1);
    if (!Number.isFinite(received)) report.problem(table.place(record, 'p_set'), 'It must be finite.');
    if (series && folder.snapshots.some((_, snapshot) => series(snapshot) !== mw)) {
      report.warn(record.origin, 'These links keep their power at the highest demand in every scenario', key);
    } else if (!series && !table.text(record, 'p_set'))
      report.warn(record.origin, 'These links have no schedule, and carry nothing', key);
    const [from, to] = [0 - mw, received].map((pMw, end) => makeConverter({ bus: ends[end], pMw }));
    links.add({ origin: record.origin, key, inService: table.flag(record, 'active', true), from, to });
  }
}
