import { decisionCount, decisionsOf } from './decisions.js';
import type { Network } from './network.js';
import { discountFactor, type Horizon, NO_YEARS, periodCount } from './years.js';

/**
 * The number added for each of a network's decisions, in the order of `decisionsOf`: first those of a run's first year,
 * then those of its second, and so on. A position in it is a variable. A plan may end early, and adds nothing in the
 * years that it leaves out. Like a `Buffer`, it may share its `buffer` with others.
 */
export type Plan = Uint8Array;

export function emptyPlan(network: Network, years: readonly number[] = []): Plan {
  return new Uint8Array(decisionCount(network) * periodCount(years));
}

/** The present value of one addition, for each variable. */
export function unitCosts(network: Network, horizon: Horizon = NO_YEARS): Float64Array {
  const decisions = decisionsOf(network);
  return Float64Array.from({ length: decisions.length * periodCount(horizon.years) }, (_, variable) => {
    const period = Math.floor(variable / decisions.length);
    return decisions[variable % decisions.length].cost * discountFactor(horizon, period);
  });
}

/** The most of each decision that may be built, over all years. */
export function fullPlan(network: Network): Plan {
  return Uint8Array.from(decisionsOf(network), ({ most }) => most);
}

/** The present value of the additions. `costs` comes from `unitCosts`. */
export function planCost(costs: Float64Array, plan: Plan): number {
  let cost = 0;
  for (let variable = 0; variable < plan.length; variable++) cost += plan[variable] * costs[variable];
  return cost;
}

/** All that a plan has in service in a period, the last by default, as a plan of one year with `count` decisions. */
export function builtBy(plan: Plan, count: number, period = Infinity): Plan {
  if (plan.length <= count) return plan;
  const built = plan.slice(0, count);
  const end = Math.min(plan.length, (period + 1) * count);
  for (let first = count; first < end; first += count) {
    for (let decision = 0; decision < count; decision++) built[decision] += plan[first + decision];
  }
  return built;
}
