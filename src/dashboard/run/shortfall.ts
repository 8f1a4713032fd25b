import type { Run, UnmendableCase } from '../queries/runs.js';
import { formatCost, formatNumber } from '../common/format.js';
import type { Shortfall } from '../plan/infeasibility-report.js';

/** Why a run that has ended found no feasible plan. */
export function shortfallOf(
  run: Run,
  { nodes, totalCount }: { nodes: UnmendableCase[]; totalCount: number },
): Shortfall {
  const { settings, stopReason, best, costUnit } = run;
  const limited = settings.maxCost !== null && nodes.every(({ reason }) => reason === 'MAX_COST');
  const stopped = stopReason !== 'FINISHED' && stopReason !== 'INFEASIBLE';
  const within = settings.maxCost === null ? '' : ` within the cost limit of ${formatCost(settings.maxCost, costUnit)}`;
  return {
    title: `No feasible plan was found${within}.`,
    unmendable: nodes,
    explain: (othersRemain) =>
      [
        limited &&
          `For ${formatCost(best?.cost, costUnit)} it leaves the least violation that the search found. A higher cost limit may mend the rest.`,
        !limited &&
          totalCount > 0 &&
          `The search could not mend ${formatNumber(totalCount)}${othersRemain ? '' : ', and planned for the rest'}.`,
        stopped && othersRemain && 'The run was cut short, so a longer one may do better.',
      ]
        .filter(Boolean)
        .join(' '),
  };
}
