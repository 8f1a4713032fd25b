import { buildsOf } from '../../grid/additions.js';
import { decisionsOf } from '../../grid/decisions.js';
import { isFeasible } from '../../grid/objective.js';
import { applyPlan } from '../../grid/apply-plan.js';
import { planCost, unitCosts } from '../../grid/plan.js';
import { builtOf, planInService, yearOf } from './built.js';
import type { SolvedPlan } from './expansion.js';

/** A row of a table, by column. */
export type ResultRow = Record<string, string | number | boolean | null>;

/** `feasible` and `cost` are over all the run's cases and years, and the figures are of this one. `notes` say what the format cannot hold. */
export function summaryOf(solution: SolvedPlan, notes: string[]): ResultRow {
  const { name, scenario, feasible, network, plan, flows } = solution;
  const ifSolved = (value: number): number | null => (flows.converged ? value : null);
  return {
    name,
    cost: planCost(unitCosts(network, solution.horizon), plan),
    converged: flows.converged,
    feasible,
    unserved_mw: ifSolved(flows.unservedMw),
    overload_mva: ifSolved(flows.overloadMva),
    voltage_depression_pu: ifSolved(flows.voltageDepressionPu),
    voltage_excess_pu: ifSolved(flows.voltageExcessPu),
    losses_mw: ifSolved(flows.lossesMw),
    scenario,
    case: solution.case,
    case_feasible: isFeasible(flows),
    cost_unit: network.costUnit ?? null,
    notes: notes.join(' ') || null,
    year: yearOf(solution),
    discount_rate: solution.horizon?.years.length ? solution.horizon.discountRate : null,
  };
}

export const BUILD_COLUMNS = [
  'kind',
  'key',
  'from_bus',
  'to_bus',
  'added',
  'unit_cost',
  'cost',
  'cost_unit',
  'year',
  'present_value',
];

/** The whole plan, with what it builds after the export's year. A project has buses if it works on one route only. */
export function buildList({ network, plan, horizon }: SolvedPlan): ResultRow[] {
  const decisions = decisionsOf(network);
  return buildsOf(network, plan, horizon).map(({ variable, kind, key, added, cost, year, presentValue }) => {
    const { buses, cost: each, effect } = decisions[variable % decisions.length];
    const isRoute = new Set(buses).size === 2 && !('works' in effect && effect.works.some((work) => 'bus' in work));
    const [from = null, to = null] = isRoute ? buses.map((bus) => network.buses[bus].key) : [];
    const price = { unit_cost: each, cost, cost_unit: network.costUnit ?? null, year, present_value: presentValue };
    return { kind: kind.toLowerCase(), key, from_bus: from, to_bus: to, added, ...price };
  });
}

/** A row for each corridor. The results are null unless the power flow converged. */
export function corridorResults(solution: SolvedPlan): ResultRow[] {
  const { buses, corridors } = applyPlan(solution.network, planInService(solution));
  return builtOf(solution).corridors.map(({ added, retired, projects }, position) => {
    const corridor = corridors[position];
    const flow = solution.flows.corridors.at(position);
    return {
      corridor: corridor.key,
      from_bus: buses[corridor.fromBus].key,
      to_bus: buses[corridor.toBus].key,
      circuits: corridor.circuits,
      added,
      p_from_mw: flow?.pFromMw ?? null,
      q_from_mvar: flow?.qFromMvar ?? null,
      p_to_mw: flow?.pToMw ?? null,
      q_to_mvar: flow?.qToMvar ?? null,
      flow_mva: flow?.flowMva ?? null,
      capacity_mva: flow?.capacityMva ?? null,
      loading: flow?.loading ?? null,
      overload_mva: flow?.overloadMva ?? null,
      emergency_rating_mva: corridor.emergencyRatingMva ?? null,
      tap: flow?.tap ?? null,
      shift_deg: flow?.shiftDeg ?? null,
      retired,
      projects: projects.join('; ') || null,
    };
  });
}

export function busResults(solution: SolvedPlan): ResultRow[] {
  const { buses } = solution.network;
  return builtOf(solution).buses.map(({ shunts, projects }, position) => {
    const flow = solution.flows.buses.at(position);
    return {
      bus: buses[position].key,
      name: buses[position].name,
      base_kv: buses[position].baseKv,
      shunts_added: shunts.length,
      energized: flow?.energized ?? null,
      vm_pu: flow?.vmPu ?? null,
      va_deg: flow?.vaDeg ?? null,
      pg_mw: flow?.pgMw ?? null,
      qg_mvar: flow?.qgMvar ?? null,
      unserved_mw: flow?.unservedMw ?? null,
      switched_mvar: flow?.switchedMvar ?? null,
      projects: projects.join('; ') || null,
    };
  });
}
