import type { Plan } from '../../grid/plan.js';
import type { SearchState } from '../evaluation/search-state.js';
import type { Random } from '../random.js';

/** One limit in one case, and the change in its excess that one more of each decision is expected to make. */
export interface LimitEffects {
  period: number;
  /** Negative where the limit holds. */
  excess: number;
  /** The most that all shunts together can take off, since they move no active power. */
  shuntRoom: number;
  decisions: number[];
  changes: number[];
}

/** Additions that are expected to clear the violations together. */
export interface Cover {
  variables: number[];
  cost: number;
}

/** For each broken limit, this many shunts are considered, and this many others by relief per cost and by relief. */
const SHORTLIST = { shunts: 6, byMerit: 6, byRelief: 4 };
/** Besides one with a free hand, a cover is tried around each of this many additions. */
const SEEDS = 12;
/** An addition must take off this fraction of what is left in its year, and a cover may leave this fraction of the whole. */
const LEAST_GAIN = 0.03;
const MOST_LEFT = 0.15;
/** The estimates are rough, so covers rank by their cost give or take about this fraction. */
const NOISE = 0.15;

/** One addition in one year. It acts on the limits at the positions `limits`. */
interface Candidate {
  variable: number;
  decision: number;
  period: number;
  cost: number;
  shunt: boolean;
  /** How many times it may be taken. A second circuit would do less than the first, so that is left to a later step. */
  most: number;
  limits: number[];
  changes: number[];
}

/**
 * Covers for the broken limits of a plan, on the assumption that effects add up: the cheapest first, and no two with the
 * same circuits and projects. One cover saves the evaluations of all its additions but the last.
 */
export function coversOf(
  search: SearchState,
  random: Random,
  plan: Plan,
  limits: readonly LimitEffects[],
  terms: { funds: number; barred: Int8Array },
): Cover[] {
  const candidates = shortlist(search, plan, limits, terms);
  const draft = new CoverDraft(search, limits, candidates);
  const whole = draft.left();
  const seeds = candidates
    .filter(({ shunt }) => !shunt)
    .map((one) => ({ one, merit: (draft.gain(one, 1) / Math.sqrt(one.cost + 1e-9)) * Math.sqrt(random.exponential()) }))
    .sort((a, b) => b.merit - a.merit)
    .slice(0, SEEDS);

  const found = new Map<string, Cover & { rank: number }>();
  for (const seed of [null, ...seeds.map(({ one }) => one)]) {
    const taken = draft.complete(seed, random, terms.funds);
    const left = draft.left() / whole;
    const cost = taken.reduce((sum, one) => sum + one.cost, 0);
    if (taken.length === 0 || left > MOST_LEFT || cost > terms.funds) continue;
    const key = String(taken.flatMap(({ shunt, variable }) => (shunt ? [] : variable)).sort());
    const rank = cost / (1 - 3 * left);
    if (rank < (found.get(key)?.rank ?? Infinity))
      found.set(key, { variables: taken.map(({ variable }) => variable), cost, rank });
  }
  const covers = [...found.values()];
  for (const cover of covers) cover.rank *= 1 + NOISE * random.exponential();
  return covers.sort((a, b) => a.rank - b.rank);
}

function shortlist(
  { rules, decisions }: SearchState,
  plan: Plan,
  limits: readonly LimitEffects[],
  { funds, barred }: { funds: number; barred: Int8Array },
): Candidate[] {
  const byDecision = new Map<number, Candidate[]>();
  const candidates = new Map<number, Candidate>();
  for (const { period, excess, decisions: helping, changes } of limits) {
    if (excess <= 0) continue;
    const offers: { variable: number; relief: number; cost: number; shunt: boolean }[] = [];
    helping.forEach((decision, k) => {
      const variable = period * rules.count + decision;
      if (changes[k] >= 0 || barred[variable] === 1 || rules.leavesGap(plan, variable)) return;
      const cost = Math.max(rules.costOfStep(plan, variable, 1), 0);
      const relief = Math.min(-changes[k], excess);
      if (cost <= funds) offers.push({ variable, relief, cost, shunt: decisions.isShunt(decision) });
    });
    const others = offers.filter(({ shunt }) => !shunt);
    const byMerit = (a: (typeof offers)[0], b: typeof a): number => b.relief * a.cost - a.relief * b.cost;
    const chosen = [
      ...offers
        .filter(({ shunt }) => shunt)
        .sort(byMerit)
        .slice(0, SHORTLIST.shunts),
      ...others.sort(byMerit).slice(0, SHORTLIST.byMerit),
      ...others.sort((a, b) => b.relief - a.relief).slice(0, SHORTLIST.byRelief),
    ];
    for (const { variable, cost, shunt } of chosen) {
      if (candidates.has(variable)) continue;
      const decision = variable % rules.count;
      const most = shunt ? rules.most[decision] - rules.inService(plan, variable) : 1;
      const candidate = { variable, decision, period, cost, shunt, most, limits: [], changes: [] };
      candidates.set(variable, candidate);
      byDecision.set(decision, [...(byDecision.get(decision) ?? []), candidate]);
    }
  }
  limits.forEach(({ period, decisions: acting, changes }, limit) => {
    for (let k = 0; k < acting.length; k++) {
      for (const one of byDecision.get(acting[k]) ?? []) {
        const later = rules.later(plan, one.variable);
        if (period < one.period || (later >= 0 && period * rules.count + one.decision >= later)) continue;
        one.limits.push(limit);
        one.changes.push(changes[k]);
      }
    }
  });
  return [...candidates.values()];
}

/** A set of candidates, and the excess that it is expected to leave at each limit. */
class CoverDraft {
  /** By limit: the excess with all but the shunts, and the change that those make. */
  private readonly excess: Float64Array;
  private readonly byShunts: Float64Array;
  private readonly room: Float64Array;
  private taken: Candidate[] = [];

  constructor(
    private readonly search: SearchState,
    private readonly limits: readonly LimitEffects[],
    private readonly candidates: Candidate[],
  ) {
    this.excess = Float64Array.from(limits, ({ excess }) => excess);
    this.room = Float64Array.from(limits, ({ shuntRoom }) => shuntRoom);
    this.byShunts = new Float64Array(limits.length);
  }

  /** The sum of the excesses, in one period or in all. */
  left(period?: number): number {
    const { excess, byShunts, room, limits } = this;
    let sum = 0;
    for (let k = 0; k < excess.length; k++) {
      if (period === undefined || limits[k].period === period)
        sum += Math.max(excess[k] + Math.max(byShunts[k], -room[k]), 0);
    }
    return sum;
  }

  /** How much less is left with one more of a candidate, or one fewer. */
  gain({ limits, changes, shunt }: Candidate, sign: number): number {
    const { excess, byShunts, room } = this;
    let gain = 0;
    for (let k = 0; k < limits.length; k++) {
      const limit = limits[k];
      const before = excess[limit] + Math.max(byShunts[limit], -room[limit]);
      const change = sign * changes[k];
      const after = shunt ? excess[limit] + Math.max(byShunts[limit] + change, -room[limit]) : before + change;
      gain += Math.max(before, 0) - Math.max(after, 0);
    }
    return gain;
  }

  /** Begins anew with `seed`, clears each year in turn by relief per cost, and then drops what is not needed. */
  complete(seed: Candidate | null, random: Random, funds: number): Candidate[] {
    for (const one of this.taken) this.apply(one, -1);
    this.taken = [];
    let spent = seed ? this.take(seed) : 0;
    for (let period = 0; period < this.search.rules.periods; period++) {
      const open = this.candidates.filter((one) => one.period === period);
      for (let left = this.left(period); left > 1e-9 && spent < 2 * funds; left = this.left(period)) {
        let [best, highest]: [Candidate | null, number] = [null, 0];
        for (const one of open) {
          const gain = this.gain(one, 1);
          const merit = gain / (one.cost + 1e-9);
          if (gain < LEAST_GAIN * left || merit * (1 + NOISE) < highest || !this.fits(one)) continue;
          const noisy = merit * (1 + NOISE * random.uniform());
          if (noisy > highest) [best, highest] = [one, noisy];
        }
        if (!best) break;
        spent += this.take(best);
      }
    }
    for (const one of this.taken.toSorted((a, b) => b.cost - a.cost)) {
      if (this.gain(one, -1) < -1e-9) continue;
      this.apply(one, -1);
      this.taken.splice(this.taken.lastIndexOf(one), 1);
    }
    return this.taken;
  }

  private fits({ decision, most }: Candidate): boolean {
    const { rivals, prerequisites } = this.search.rules;
    let count = 0;
    for (const { decision: other } of this.taken) {
      if (other === decision) count++;
      // The estimate for each of these already holds what it does to the other.
      if (rivals[decision].includes(other) || rivals[other].includes(decision)) return false;
      if (prerequisites[decision].includes(other) || prerequisites[other].includes(decision)) return false;
    }
    return count < most;
  }

  private take(one: Candidate): number {
    this.apply(one, 1);
    this.taken.push(one);
    return one.cost;
  }

  private apply({ limits, changes, shunt }: Candidate, sign: number): void {
    const sums = shunt ? this.byShunts : this.excess;
    for (let k = 0; k < limits.length; k++) sums[limits[k]] += sign * changes[k];
  }
}
