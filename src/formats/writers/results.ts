import { isFeasible } from '../../grid/objective.js';
import { planCost, unitCosts } from '../../grid/plan.js';
import type { SolvedPlan } from './expansion.js';

/** A row of a table, by column. */
export type ResultRow = Record<string, string | number | boolean | null>;

/** `feasible` is over all the run's cases, and the figures are of this one. `notes` say what the format cannot hold. */
export function summaryOf(solution: SolvedPlan, notes: string[]): ResultRow {
  const { name, scenario, feasible, network, plan, flows } = solution;
  const ifSolved = (value: number): number | null => (flows.converged ? value : null);
  return {
    name,
    cost: planCost(unitCosts(network), plan),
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
  };
}

export const BUILD_COLUMNS = ['kind', 'key', 'from_bus', 'to_bus', 'added', 'unit_cost', 'cost'];

export function buildList({ network: { buses, corridors }, plan }: SolvedPlan): ResultRow[] {
  return [...plan.keys()]
    .filter((variable) => plan[variable] > 0)
    .map((variable) => {
      const added = plan[variable];
      const priced = (cost: number): ResultRow => ({ added, unit_cost: cost, cost: added * cost });
      const bus = buses[variable - corridors.length];
      if (bus) return { kind: 'shunt', key: bus.key, ...priced(bus.shuntCost) };
      const { key, fromBus, toBus, cost } = corridors[variable];
      return { kind: 'circuit', key, from_bus: buses[fromBus].key, to_bus: buses[toBus].key, ...priced(cost) };
    });
}

/** The results are null unless the power flow converged. */
export function corridorResult(
  { network: { buses, corridors }, plan, flows }: SolvedPlan,
  position: number,
): ResultRow {
  const corridor = corridors[position];
  const flow = flows.corridors.at(position);
  return {
    corridor: corridor.key,
    from_bus: buses[corridor.fromBus].key,
    to_bus: buses[corridor.toBus].key,
    circuits: corridor.circuits + plan[position],
    added: plan[position],
    p_from_mw: flow?.pFromMw ?? null,
    q_from_mvar: flow?.qFromMvar ?? null,
    p_to_mw: flow?.pToMw ?? null,
    q_to_mvar: flow?.qToMvar ?? null,
    flow_mva: flow?.flowMva ?? null,
    capacity_mva: flow?.capacityMva ?? null,
    loading: flow?.loading ?? null,
    overload_mva: flow?.overloadMva ?? null,
    emergency_rating_mva: corridor.emergencyRatingMva ?? null,
  };
}

export function busResult({ network: { buses, corridors }, plan, flows }: SolvedPlan, position: number): ResultRow {
  const flow = flows.buses.at(position);
  return {
    bus: buses[position].key,
    name: buses[position].name,
    base_kv: buses[position].baseKv,
    shunts_added: plan[corridors.length + position],
    energized: flow?.energized ?? null,
    vm_pu: flow?.vmPu ?? null,
    va_deg: flow?.vaDeg ?? null,
    pg_mw: flow?.pgMw ?? null,
    qg_mvar: flow?.qgMvar ?? null,
    unserved_mw: flow?.unservedMw ?? null,
  };
}
