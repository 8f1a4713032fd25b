import { decisionsOf } from '../../grid/decisions.js';
import { isFeasible } from '../../grid/objective.js';
import { planCost, unitCosts } from '../../grid/plan.js';
import { addedAt, type SolvedPlan } from './expansion.js';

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

export const BUILD_COLUMNS = ['kind', 'key', 'from_bus', 'to_bus', 'added', 'unit_cost', 'cost', 'cost_unit'];

export function buildList({ network, plan }: SolvedPlan): ResultRow[] {
  return decisionsOf(network).flatMap(({ kind, key, cost, buses }, variable) => {
    const added = plan[variable];
    if (added === 0) return [];
    const [from = null, to = null] = buses.length === 2 ? buses.map((bus) => network.buses[bus].key) : [];
    const price = { unit_cost: cost, cost: added * cost, cost_unit: network.costUnit ?? null };
    return { kind: kind.toLowerCase(), key, from_bus: from, to_bus: to, added, ...price };
  });
}

/** The results are null unless the power flow converged. */
export function corridorResult({ network, plan, flows }: SolvedPlan, position: number): ResultRow {
  const { buses, corridors } = network;
  const added = addedAt(network, plan, 'CIRCUIT', position);
  const corridor = corridors[position];
  const flow = flows.corridors.at(position);
  return {
    corridor: corridor.key,
    from_bus: buses[corridor.fromBus].key,
    to_bus: buses[corridor.toBus].key,
    circuits: corridor.circuits + added,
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
  };
}

export function busResult({ network, plan, flows }: SolvedPlan, position: number): ResultRow {
  const { buses } = network;
  const flow = flows.buses.at(position);
  return {
    bus: buses[position].key,
    name: buses[position].name,
    base_kv: buses[position].baseKv,
    shunts_added: addedAt(network, plan, 'SHUNT', position),
    energized: flow?.energized ?? null,
    vm_pu: flow?.vmPu ?? null,
    va_deg: flow?.vaDeg ?? null,
    pg_mw: flow?.pgMw ?? null,
    qg_mvar: flow?.qgMvar ?? null,
    unserved_mw: flow?.unservedMw ?? null,
    switched_mvar: flow?.switchedMvar ?? null,
  };
}
