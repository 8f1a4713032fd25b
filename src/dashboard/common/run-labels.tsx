import type { VNode } from 'preact';
import type { Run, Score } from '../queries/runs.js';
import { formatCost, formatCount, formatNumber, formatRate, enumLabel } from './format.js';

export function runTitle(run: Run): string {
  return run.name ?? `${run.network.name} · ${scenarioNames(run)}`;
}

export function scenarioNames(run: Run): string {
  return run.scenarios.map(({ name }) => name).join(', ');
}

/** The settings that bear on what a run may build and what that costs, where they are set. */
export function investmentLabels({ settings, years, costUnit }: Run): string[] {
  const { discountRate, maxCost, committed, ruledOut, dispatch } = settings;
  return [
    dispatch === 'ECONOMIC' && 'economic dispatch',
    years.length > 1 && discountRate !== 0 && `discounted at ${formatRate(discountRate)}`,
    maxCost !== null && `cost limit ${formatCost(maxCost, costUnit)}`,
    committed?.length && `${formatCount(committed.length, 'project')} committed`,
    ruledOut?.length && `${formatCount(ruledOut.length, 'project')} ruled out`,
  ].filter((text) => typeof text === 'string');
}

/** How a run searches, such as "Refine · AC". */
export function searchMethodLabel({ settings: { strategy, heuristic, simulator } }: Run): string {
  return [
    strategy === 'CLASSIC' ? `Classic, ${enumLabel(heuristic).toLowerCase()}` : enumLabel(strategy),
    /^[ad]c$/.test(simulator) ? simulator.toUpperCase() : simulator,
  ].join(' · ');
}

/** What keeps a plan from being feasible, the gravest first. */
export function violationSummary(score: Score): string {
  if (!score.converged) return 'No power flow solution';
  if (score.unservedMw) return `${formatNumber(score.unservedMw)} MW unserved`;
  if (score.overloadMva) return `${formatNumber(score.overloadMva)} MVA of overload`;
  if (score.voltageViolationPu) return `${formatNumber(score.voltageViolationPu)} pu beyond voltage limits`;
  return 'Not solved in every case';
}

export function Verdict({ score }: { score: Score | null }): VNode {
  if (!score) return <span class="muted">No plan</span>;
  return score.feasible ? <span class="good">Feasible</span> : <span class="bad">{violationSummary(score)}</span>;
}

export function Status({ run }: { run: Run }): VNode {
  return (
    <>
      <span class={`status ${run.status.toLowerCase()}`}>{enumLabel(run.status)}</span>{' '}
      {run.approvals.length > 0 && <span class="status approved">Approved</span>}
    </>
  );
}
