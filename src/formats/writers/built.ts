import { decisionCount, decisionsOf } from '../../grid/decisions.js';
import type { Network } from '../../grid/network.js';
import { builtBy, emptyPlan, type Plan } from '../../grid/plan.js';
import type { Horizon } from '../../grid/years.js';

/** A plan, seen from one year. */
export interface PlanInYear {
  network: Network;
  /** Whole, with all its years. */
  plan: Plan;
  /** That of the plan's run. Without it, all the plan is in service. */
  horizon?: Horizon;
  /** What the plan builds up to this year is in service. The run's first year by default. */
  year?: number | null;
}

/** Null where neither the run nor the export has a year. */
export function yearOf({ horizon, year }: PlanInYear): number | null {
  return year ?? horizon?.years.at(0) ?? null;
}

/** All that is in service in the year, as a plan of one year. */
export function planInService(view: PlanInYear): Plan {
  const { network, plan, horizon } = view;
  const periods = horizon?.years.length ? horizon.years.filter((year) => year <= yearOf(view)!).length : Infinity;
  return periods === 0 ? emptyPlan(network) : builtBy(plan, decisionCount(network), periods - 1);
}

/** What a plan has done by a year, to each corridor and bus. */
export interface Built {
  corridors: {
    /** All new circuits, and those of them that count against its `maxAdd`. */
    added: number;
    candidates: number;
    retired: number;
    isUprated: boolean;
    projects: string[];
  }[];
  /** `shunts` has the Mvar of each new one. */
  buses: { shunts: number[]; projects: string[] }[];
}

export function builtOf(view: PlanInYear): Built {
  const { network } = view;
  const plan = planInService(view);
  const { corridors, buses }: Built = {
    corridors: network.corridors.map(() => ({ added: 0, candidates: 0, retired: 0, isUprated: false, projects: [] })),
    buses: network.buses.map(() => ({ shunts: [], projects: [] })),
  };
  decisionsOf(network).forEach(({ key, effect }, decision) => {
    const count = plan[decision];
    if (!count) return;
    if ('corridor' in effect) corridors[effect.corridor].added += corridors[effect.corridor].candidates = count;
    else if ('bus' in effect) buses[effect.bus].shunts.push(...Array<number>(count).fill(effect.mvar));
    for (const work of 'works' in effect ? effect.works : []) {
      const { projects } = work.action === 'SHUNT' ? buses[work.bus] : corridors[work.corridor];
      if (!projects.includes(key)) projects.push(key);
      if (work.action === 'SHUNT') buses[work.bus].shunts.push(work.mvar);
      else if (work.action === 'UPRATE') corridors[work.corridor].isUprated = true;
      else corridors[work.corridor][work.action === 'ADD' ? 'added' : 'retired'] += work.count;
    }
  });
  return { corridors, buses };
}
