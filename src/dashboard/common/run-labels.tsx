import type { VNode } from 'preact';
import type { Run, Score } from '../queries/runs.js';
import { figure, words } from './format.js';

export function titleOf(run: Run): string {
  return run.name ?? `${run.network.name} · ${scenariosOf(run)}`;
}

export function scenariosOf(run: Run): string {
  return run.scenarios.map(({ name }) => name).join(', ');
}

/** How a run searches, such as "Refine · AC". */
export function methodOf({ settings: { strategy, heuristic, simulator } }: Run): string {
  return [
    strategy === 'CLASSIC' ? `Classic, ${words(heuristic).toLowerCase()}` : words(strategy),
    /^[ad]c$/.test(simulator) ? simulator.toUpperCase() : simulator,
  ].join(' · ');
}

/** What keeps a plan from being feasible, the gravest first. */
export function shortfallOf(score: Score): string {
  if (!score.converged) return 'No power flow solution';
  if (score.unservedMw) return `${figure(score.unservedMw)} MW unserved`;
  if (score.overloadMva) return `${figure(score.overloadMva)} MVA of overload`;
  if (score.voltageViolationPu) return `${figure(score.voltageViolationPu)} pu beyond voltage limits`;
  return 'Not solved in every case';
}

export function Verdict({ score }: { score: Score | null }): VNode {
  if (!score) return <span class="muted">No plan</span>;
  return score.feasible ? <span class="good">Feasible</span> : <span class="bad">{shortfallOf(score)}</span>;
}

export function Status({ run }: { run: Run }): VNode {
  return <span class={`status ${run.status.toLowerCase()}`}>{words(run.status)}</span>;
}
