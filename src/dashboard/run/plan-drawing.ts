import type { OutagedElement } from '../queries/assessment.js';
import type { Grid } from '../queries/networks.js';
import type { Addition, CorridorFlow, Flows } from '../queries/solutions.js';
import { COLOURS } from '../common/colours.js';
import { formatCost, formatCount, formatNumber, formatPercent } from '../common/format.js';
import type { LegendEntry } from '../common/legend.js';
import type { Drawing } from '../diagram/drawing.js';
import { gridDrawing, findDrawnElement } from '../diagram/grid-drawing.js';
import { quantityLabel } from './labels.js';

export const PLAN_LEGEND: LegendEntry[] = [
  ['New circuits', COLOURS.built, 'band'],
  ['New shunts', COLOURS.built, 'hollow'],
  ['Loaded below 70%', COLOURS.idle, 'line'],
  ['70–90%', COLOURS.busy, 'line'],
  ['90–100%', COLOURS.full, 'line'],
  ['In violation', COLOURS.violation, 'line'],
  ['Out', COLOURS.other, 'band'],
  ['Generation', COLOURS.ink, 'disc'],
];

/** A plan's additions and loadings on its network: the paper's Figure 9. */
export function planDrawing(
  grid: Grid,
  additions: Addition[],
  flows: Flows | undefined,
  lost: OutagedElement[],
  costUnit: string | null,
): Drawing {
  const drawing = gridDrawing(grid);
  for (const addition of additions) {
    const { kind, position } = findDrawnElement(grid, addition)!;
    const mark = drawing[kind][position];
    mark.badge = { text: `+${addition.added}`, colour: COLOURS.built };
    mark.tooltip.push(`Build ${quantityLabel(addition)} for ${formatCost(addition.cost, costUnit)}`);
    if ('circuits' in mark) mark.circuits += addition.added;
  }
  const counts = new Map<string, [OutagedElement, number]>();
  for (const loss of lost) {
    const id = `${loss.what} ${loss.key}`;
    counts.set(id, [loss, (counts.get(id)?.[1] ?? 0) + 1]);
  }
  for (const [loss, count] of counts.values()) {
    const { kind, position } = findDrawnElement(grid, loss)!;
    const mark = drawing[kind][position];
    const out = `${{ circuit: count, unit: formatCount(count, 'unit'), bus: 'bus' }[loss.what]} out`;
    mark.badge = { text: mark.badge ? `${mark.badge.text}, ${out}` : out, colour: COLOURS.other };
  }
  flows?.corridors.forEach((flow, position) => {
    const mark = drawing.corridors[position];
    const limit = flow.capacityMva
      ? `of ${formatNumber(flow.capacityMva)}: ${formatPercent(flow.loading)}`
      : 'with no limit';
    mark.circuits = flow.circuits;
    mark.colour = loadingColour(flow);
    mark.tooltip.push(flow.circuits ? `${formatNumber(flow.flowMva)} MVA ${limit}` : 'Out of service');
  });
  flows?.buses.forEach(({ energized, vmPu, pgMw, voltageDepressionPu, voltageExcessPu, unservedMw }, position) => {
    const mark = drawing.buses[position];
    mark.generates = pgMw > 0;
    if (!energized) mark.colour = COLOURS.other;
    if (voltageDepressionPu + voltageExcessPu + unservedMw > 0) mark.colour = COLOURS.violation;
    mark.tooltip.push(energized ? `${vmPu.toFixed(3)} pu` : 'Not energized');
    if (mark.generates) mark.tooltip.push(`Generates ${formatNumber(pgMw)} MW`);
  });
  return drawing;
}

function loadingColour({ loading, overloadMva }: CorridorFlow): string {
  if (overloadMva > 0) return COLOURS.violation;
  if (loading === null || loading < 0.7) return COLOURS.idle;
  return loading < 0.9 ? COLOURS.busy : COLOURS.full;
}
