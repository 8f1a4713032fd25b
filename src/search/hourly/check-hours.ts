// Solves a plan in every hour, and sums up.
import { hourlyCost, toCostUnit } from '../../grid/operating-cost.js';
import type { Plan } from '../../grid/plan.js';
import { CURVE_POINTS, type DurationCurve, type FailingHour, type HourlyCheck } from '../../grid/series/check.js';
import type { Hours } from '../../grid/series/hours.js';
import { tidy } from '../../grid/series/series.js';
import { isEconomic } from '../../grid/settings.js';
import { SearchStopped } from '../evaluation/budget.js';
import type { Problem, SweepOptions } from '../problem.js';
import { withCrew } from '../threads/with-crew.js';
import type { CorridorFigures, SolvedHour } from './solve-hours.js';

export interface SolvedHours extends CorridorFigures {
  /** In the order of time. */
  solved: SolvedHour[];
}

/** `plan` is of one year. The hours of highest net demand go first, since `signal` may stop it. */
export async function solveHours(
  problem: Omit<Problem, 'scenarios'>,
  hours: Hours,
  plan: Plan,
  { signal, onSweep, threads }: SweepOptions,
): Promise<SolvedHours> {
  const { network, settings, simulator } = problem;
  const { series, base, demandScale, count: total } = hours;
  const solved: SolvedHour[] = [];
  const [maxLoading, capacityMva] = [0, 0].map(() => new Float64Array(network.corridors.length));
  onSweep?.({ solved: 0, total });
  await withCrew({ network, scenarios: [{ ...base, year: null }], settings, simulator }, { signal, threads }, (crew) =>
    crew.run('solveHour', { series, demandScale, plan }, byNetDemand(hours), (result) => {
      result.maxLoading.forEach((loading, k) => (maxLoading[k] = Math.max(maxLoading[k], loading)));
      if (result.solved.intact) capacityMva.set(result.capacityMva);
      solved.push(result.solved);
      onSweep?.({ solved: solved.length, total });
    }),
  ).catch((error: unknown) => {
    if (!(error instanceof SearchStopped)) throw error;
  });
  onSweep?.({ solved: total, total });
  return { solved: solved.sort((a, b) => a.hour - b.hour), maxLoading, capacityMva };
}

function byNetDemand(hours: Hours): number[] {
  const netMw = Array.from({ length: hours.count }, (_, hour) => {
    const { pdMw, availableMw } = hours.valuesOf(hour);
    const renewableMw = availableMw.reduce(
      (sum, mw, unit) => sum + (hours.curtailable[unit] && mw < Infinity ? mw : 0),
      0,
    );
    return pdMw.reduce((sum, mw) => sum + mw, -renewableMw);
  });
  return [...netMw.keys()].sort((a, b) => netMw[b] - netMw[a] || a - b);
}

export function summarizeHours(
  { network, settings }: Pick<Problem, 'network' | 'settings'>,
  hours: Hours,
  all: SolvedHours,
  failing: FailingHour[],
): Omit<HourlyCheck, 'scenario'> {
  const { solved } = all;
  const total = (of: (one: SolvedHour) => number | undefined): number =>
    solved.reduce((sum, one) => sum + (of(one) ?? 0), 0);
  const { buses, generators } = hours.network;
  const noLoad = generators.reduce(
    (sum, unit) => sum + (unit.inService && buses[unit.bus].inService ? hourlyCost(unit, 0) : 0),
    0,
  );
  const cost = (of: Parameters<typeof total>[0]): number | null =>
    isEconomic(settings) ? toCostUnit(network) * total(of) : null;
  return {
    hours: hours.count,
    checkedHours: solved.length,
    failingHours: failing.length,
    unmendableHours: failing.filter(({ cause }) => cause).length,
    demandMwh: total((one) => one.demandMw),
    lossesMwh: total((one) => one.intact?.lossesMw),
    unservedMwh: total((one) => one.unservedMw),
    overloadMvah: total((one) => one.overloadMva),
    shedMwh: total((one) => one.intact?.shedMw),
    renewableMwh: total((one) => one.intact?.renewableMw),
    curtailedMwh: total((one) => one.intact?.curtailedMw),
    operatingCost: cost((one) => one.intact?.costPerHour),
    noLoadCost: cost((one) => (one.intact ? noLoad : 0)),
    failing,
    curves: curvesOf(all),
  };
}

function curvesOf({ solved, maxLoading, capacityMva }: SolvedHours): DurationCurve[] {
  const converged = solved.filter(({ intact }) => intact);
  const curves = [...capacityMva.keys()]
    .filter((corridor) => capacityMva[corridor] > 0)
    .map((corridor) => {
      const ascending = Float32Array.from(converged, ({ flowMva }) => flowMva[corridor]).sort();
      const at = (point: number): number => Math.round((1 - point / (CURVE_POINTS - 1)) * (ascending.length - 1));
      const hoursAt = (least: number): number =>
        solved.reduce((count, { stress }) => count + Number(stress[corridor] >= least), 0);
      const rated = capacityMva[corridor] < Infinity;
      return {
        corridor,
        capacityMva: rated ? capacityMva[corridor] : null,
        flowMva: Array.from({ length: CURVE_POINTS }, (_, point) => tidy(ascending[at(point)])),
        maxLoading: rated ? maxLoading[corridor] : null,
        congestedHours: hoursAt(1),
        overloadedHours: hoursAt(2),
      };
    });
  return curves.sort(
    (a, b) =>
      b.overloadedHours - a.overloadedHours ||
      b.congestedHours - a.congestedHours ||
      (b.maxLoading ?? 0) - (a.maxLoading ?? 0),
  );
}
