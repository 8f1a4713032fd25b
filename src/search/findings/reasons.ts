import type { CaseName, LimitCheck } from '../../grid/limit-check.js';
import { compareViolations, isFeasible } from '../../grid/objective.js';
import { PlanRules } from '../../grid/plan-rules.js';
import type { Plan } from '../../grid/plan.js';
import { otherEnd } from '../../grid/topology.js';
import { horizonOf } from '../../grid/years.js';
import type { OutageCase } from '../cases/cases.js';
import { type BrokenLimit, brokenLimits, checkOf, compareBroken, worstOf } from '../cases/checks.js';
import { type ScenarioSolver, contingencyKey } from '../cases/scenario-solver.js';
import type { Assessment, Reason } from '../findings.js';
import { balanceLimit, voltageLimit } from '../cases/limit-numbers.js';
import type { Margins } from './margins.js';
import type { Site } from '../threads/job.js';

/** The cases that are tightest for any limit this many corridors from an addition are tried first. */
const HOPS = 2;

type Need = BrokenLimit & { which: OutageCase; check: LimitCheck; newly: boolean };

/**
 * For each addition, a limit that breaks with one fewer, in the first year that has one: the worst in the intact
 * network, else the worst in the cases that are tight near it, else the first in any other. So few additions take a solve of every case.
 */
export async function* reasonsFor(
  { problem, solvers, cases, check: heed }: Site,
  plan: Plan,
  whole: Assessment,
  margins: Margins,
): AsyncGenerator<Reason> {
  const horizon = horizonOf(problem);
  const rules = new PlanRules(problem.network, horizon);
  const planned = cases.filter(({ waived }) => !waived);
  const periodOf = ({ scenario }: CaseName): number => solvers[scenario].period;
  const results = new Map(whole.cases.map((one) => [`${one.scenario} ${contingencyKey(one)}`, one]));
  const brokenBefore = new Map<OutageCase, Set<number>>();
  for (const one of planned) {
    const [solver, result] = [solvers[one.scenario], results.get(`${one.scenario} ${contingencyKey(one)}`)];
    if (one.kind !== 'INTACT' && (!result || isFeasible(result))) continue;
    await heed();
    const flow = await solver.simulate(plan, one);
    solver.measure(flow);
    brokenBefore.set(one, new Set(brokenLimits(solver, flow).map(({ limit }) => limit)));
  }

  /** A contingency that the plan does not serve is a poor reason, since nothing may have been built for it. */
  function failsAnyway(one: OutageCase): boolean {
    return [...(brokenBefore.get(one) ?? [])].some((limit) => !brokenBefore.get(cases[one.scenario])!.has(limit));
  }

  async function needIn(one: OutageCase, fewer: Plan): Promise<Need | undefined> {
    const solver = solvers[one.scenario];
    if (!solver.applies(fewer, one)) return undefined;
    await heed();
    const flow = await solver.simulate(fewer, one);
    const violations = solver.measure(flow);
    if (isFeasible(violations)) return undefined;
    // A shortage that the plan has anyway only moves with the losses.
    const short = brokenBefore.get(one)?.has(balanceLimit(solver.network));
    const broken = brokenLimits(solver, flow).filter(({ limit }) => !short || limit !== balanceLimit(solver.network));
    if (broken.length === 0) return undefined;
    const fresh = broken.filter(({ limit }) => !brokenBefore.get(one)?.has(limit));
    const before = results.get(`${one.scenario} ${contingencyKey(one)}`);
    if (fresh.length === 0 && before && compareViolations(violations, before) <= 0) return undefined;
    const worst = worstOf(fresh.length > 0 ? fresh : broken)!;
    return {
      ...worst,
      which: one,
      check: checkOf(solver, flow, worst.limit),
      newly: fresh.length > 0 && !failsAnyway(one),
    };
  }

  async function needOf(variable: number): Promise<Need | undefined> {
    const fewer = rules.without(plan, variable);
    const limits = limitsNear(solvers[0], variable % rules.count);
    const near = new Set(limits.flatMap((limit) => margins.tightestCase(limit)?.lost ?? []));
    const isNear = (one: OutageCase): boolean => near.has(one.lost) || limits.includes(one.outage);
    let found: Need | undefined;
    for (let period = Math.floor(variable / rules.count); period < rules.periods; period++) {
      const ofPeriod = planned.filter((one) => periodOf(one) === period);
      const contingencies = ofPeriod.filter(({ kind }) => kind !== 'INTACT');
      const groups = [
        ofPeriod.filter(({ kind }) => kind === 'INTACT'),
        contingencies.filter(isNear),
        ...contingencies.flatMap((one) => (isNear(one) ? [] : [[one]])),
      ];
      for (const group of groups) {
        for (const one of group) {
          const need = await needIn(one, fewer);
          const rival = found && (periodOf(found.which) === period || need?.newly);
          if (need && (!found || (rival && compareNeeds(need, found) > 0))) found = need;
        }
        if (found?.newly) return found;
      }
    }
    return found;
  }

  /** The same limit in the first year that the plan leaves it broken in the same contingency, if that is earlier. */
  async function firstSeen({ which, limit, check }: Need, period: number): Promise<LimitCheck> {
    const [earlier] = [...brokenBefore]
      .filter(([one, broken]) => one.lost === which.lost && periodOf(one) < period && broken.has(limit))
      .map(([one]) => one)
      .sort((a, b) => periodOf(a) - periodOf(b));
    if (!earlier) return check;
    const solver = solvers[earlier.scenario];
    const flow = await solver.simulate(plan, earlier);
    solver.measure(flow);
    return checkOf(solver, flow, limit);
  }

  for (const [variable, added] of plan.entries()) {
    if (added === 0) continue;
    const found = await needOf(variable);
    const need = found ? await firstSeen(found, Math.floor(variable / rules.count)) : null;
    yield { variable, added, need, needYear: (need && horizon.years.at(periodOf(need))) ?? null };
  }
}

/** A limit that breaks says more than one that gets worse, and an overload or a voltage more than power that is cut off. */
function compareNeeds(a: Need, b: Need): number {
  const telling = ({ check }: Need): number => Number(check.limit !== 'CUT_OFF');
  return Number(a.newly) - Number(b.newly) || telling(a) - telling(b) || compareBroken(a, b);
}

function limitsNear({ network, incident, decisions }: ScenarioSolver, decision: number): number[] {
  const buses = new Set(decisions.list[decision].buses);
  const corridors = new Set<number>();
  for (let hop = 0; hop < HOPS; hop++) {
    for (const bus of [...buses]) {
      for (const next of incident[bus]) {
        corridors.add(next);
        buses.add(otherEnd(network, next, bus));
      }
    }
  }
  return [...corridors, ...[...buses].map((bus) => voltageLimit(network, bus))];
}
