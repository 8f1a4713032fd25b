import type { OutagedElement } from '../queries/assessment.js';
import type { Grid } from '../queries/networks.js';
import type { Addition, CorridorFlow, Flows } from '../queries/solutions.js';
import { countOf, type Work } from '../queries/works.js';
import { COLOURS } from '../common/colours.js';
import { formatCost, formatCount, formatNumber, formatPercent } from '../common/format.js';
import type { LegendEntry } from '../common/legend.js';
import { worksBadge, worksLabel } from '../common/work-labels.js';
import type { BusSymbol, CorridorSymbol, Drawing } from '../diagram/drawing.js';
import { gridDrawing, gridLegend, findDrawnElement } from '../diagram/grid-drawing.js';
import { quantityLabel } from './labels.js';

const FLOW_LEGEND: LegendEntry[] = [
  ['Loaded below 70%', COLOURS.idle, 'line'],
  ['70–90%', COLOURS.busy, 'line'],
  ['90–100%', COLOURS.full, 'line'],
  ['In violation', COLOURS.violation, 'line'],
  ['Out', COLOURS.other, 'band'],
  ['Generation', COLOURS.ink, 'disc'],
];

/** Give it the additions of all years, so that it stays the same from one to the next. */
export function planLegend(grid: Grid | undefined, additions: Addition[]): LegendEntry[] {
  const works = additions.flatMap((addition) => addition.works);
  const ifAny = (action: Work['action'], entry: LegendEntry): LegendEntry[] => (countOf(works, action) ? [entry] : []);
  return [
    ['New circuits', COLOURS.built, 'band'],
    ...ifAny('UPRATE', ['Uprated ↑', COLOURS.uprated, 'band']),
    ...ifAny('RETIRE', ['Retired −', COLOURS.retired, 'band']),
    ['New shunts', COLOURS.built, 'hollow'],
    ...FLOW_LEGEND,
    ...gridLegend(grid),
  ];
}

/** The additions in service in one year, and the loadings of a case of that year, on the network: the paper's Figure 9. */
export function planDrawing(
  grid: Grid,
  additions: Addition[],
  flows: Flows | undefined,
  lost: OutagedElement[],
  costUnit: string | null,
): Drawing {
  const drawing = gridDrawing(grid);
  const worksAt = new Map<BusSymbol | CorridorSymbol, Work[]>();
  for (const addition of additions) {
    const terms = `${addition.year === null ? '' : ` in ${addition.year}`} for ${formatCost(addition.cost, costUnit)}`;
    for (const work of addition.works) {
      const { kind, position } = findDrawnElement(grid, work)!;
      const mark = drawing[kind][position];
      worksAt.set(mark, [...(worksAt.get(mark) ?? []), work]);
      mark.tooltip.push(
        addition.kind === 'projects'
          ? `${addition.key}${terms}: ${worksLabel([work])}`
          : `Build ${quantityLabel(addition)}${terms}`,
      );
    }
  }
  for (const [mark, works] of worksAt) markWorks(mark, works);
  const counts = new Map<string, [OutagedElement, number]>();
  for (const loss of lost) {
    const id = `${loss.what} ${loss.key}`;
    counts.set(id, [loss, (counts.get(id)?.[1] ?? 0) + 1]);
  }
  for (const [loss, count] of counts.values()) {
    const { kind, position } = findDrawnElement(grid, loss)!;
    const mark = drawing[kind][position];
    const out = `${{ circuit: count, unit: formatCount(count, 'unit'), bus: 'bus', link: 'link' }[loss.what]} out`;
    mark.badge = { text: mark.badge ? `${mark.badge.text}, ${out}` : out, colour: COLOURS.other };
  }
  flows?.corridors.forEach((flow, position) => {
    const mark = drawing.corridors[position];
    const limit = flow.capacityMva
      ? `of ${formatNumber(flow.capacityMva)}: ${formatPercent(flow.loading)}`
      : 'with no limit';
    if (mark.dashed) return;
    mark.circuits = flow.circuits;
    mark.colour = loadingColour(flow);
    mark.tooltip.push(flow.circuits ? `${formatNumber(flow.flowMva)} MVA ${limit}` : 'Out of service');
  });
  flows?.links.forEach(({ pFromMw }, position) => {
    const direction = pFromMw < 0 ? ', the other way' : '';
    drawing.corridors[grid.corridors.length + position].tooltip.push(
      `${formatNumber(Math.abs(pFromMw))} MW${direction}`,
    );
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

function markWorks(mark: BusSymbol | CorridorSymbol, works: Work[]): void {
  const [added, retired] = [countOf(works, 'ADD'), countOf(works, 'RETIRE')];
  const uprated = countOf(works, 'UPRATE') > 0;
  // Where there are works of several kinds the badge lists all, and a change in the number of circuits sets its colour.
  const colour = retired > added ? COLOURS.retired : retired === added && uprated ? COLOURS.uprated : COLOURS.built;
  mark.badge = { text: worksBadge(works), colour };
  if (!('circuits' in mark)) return;
  mark.circuits += added - retired;
  if (retired > 0 && mark.circuits === 0) Object.assign(mark, { colour, dashed: true });
}

function loadingColour({ loading, overloadMva }: CorridorFlow): string {
  if (overloadMva > 0) return COLOURS.violation;
  if (loading === null || loading < 0.7) return COLOURS.idle;
  return loading < 0.9 ? COLOURS.busy : COLOURS.full;
}
