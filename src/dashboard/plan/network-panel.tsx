import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { DrawnElement } from '../../drawing/drawing.js';
import { findDrawnElement } from '../../drawing/grid-drawing.js';
import { type Case, intactCase, type Wanted } from '../queries/solutions.js';
import type { Problem } from '../queries/subject.js';
import { Legend } from '../common/legend.js';
import { Placeholder } from '../common/notices.js';
import type { Fetched } from '../common/use-fetch.js';
import { Diagram } from '../diagram/diagram.js';
import type { GridWithLayout } from '../diagram/use-grid.js';
import { CasePicker } from './case-picker.js';
import { elementLabel } from './labels.js';
import { markTroubles, planDrawing, planLegend } from './plan-drawing.js';
import { placesOf, type Selection } from './selection.js';
import type { ShownPlan } from './use-plan.js';
import { inServiceBy, yearOf } from './years.js';

interface Props {
  problem: Problem;
  grid: Fetched<GridWithLayout>;
  of: ShownPlan;
  shown: Case;
  selected: Selection;
  onCase: (picked: Case) => void;
  onSelect: (selection: Selection) => void;
  onBuild: (wanted: Wanted) => void;
}

/** A plan in one case on the network, with what can be tried on the place that is selected. */
export function NetworkPanel(props: Props): VNode {
  const { problem, of, shown, selected, onCase, onSelect } = props;
  const { data: grid, error } = props.grid;
  const { plan, solved, findings } = of;
  const year = yearOf(shown.scenario, problem);
  const drawing = useMemo(() => {
    if (!grid) return undefined;
    const drawn = planDrawing(
      grid,
      inServiceBy(year, plan?.additions ?? []),
      solved?.flows,
      solved?.lost ?? [],
      problem.costUnit,
    );
    if (findings) markTroubles(grid, drawn, findings);
    return drawn;
  }, [grid, plan, year, solved, findings]);
  const marked = useMemo(
    () => placesOf(selected).flatMap((place) => (grid && findDrawnElement(grid, place)) ?? []),
    [grid, selected],
  );
  const pick = (element: DrawnElement | null): void => {
    const key = element && grid![element.kind].at(element.position)?.key;
    onSelect(element && key ? { kind: element.kind, key } : null);
  };
  const hasCircuit = marked.length === 1 && !!solved?.flows.corridors[marked[0].position]?.circuits;
  return (
    <section class="card network">
      <header>
        <h2>Network{year !== null && ` in ${year}`}</h2>
        {plan && !solved && !of.error && <span class="muted">Solving…</span>}
        {solved?.flows.buses.length === 0 && <span class="bad">No power flow solution</span>}
        {solved?.exists === false && <span class="muted">This plan has no such circuit, and is shown intact</span>}
        <CasePicker problem={problem} shown={shown} binding={findings?.bindingCase ?? null} onPick={onCase} />
      </header>
      {grid && drawing ? (
        <Diagram layout={grid.layout} drawing={drawing} selected={marked} onPick={pick}>
          {plan && <Trials {...props} year={year} hasCircuit={hasCircuit} />}
        </Diagram>
      ) : (
        <Placeholder error={error} text="Drawing the network…" />
      )}
      <Legend entries={planLegend(grid, plan?.additions ?? [])} />
    </section>
  );
}

function Trials({
  selected,
  shown,
  year,
  hasCircuit,
  onCase,
  onBuild,
}: Props & { year: number | null; hasCircuit: boolean }): VNode | null {
  if (!selected || selected.kind === 'projects') return null;
  const { kind, key } = selected;
  const isOut = shown.kind === 'CIRCUITS' && shown.contingency === key;
  const toggle = (): void =>
    onCase(isOut ? intactCase(shown.scenario) : { scenario: shown.scenario, kind: 'CIRCUITS', contingency: key });
  return (
    <div class="trials">
      <strong>{elementLabel(selected)}</strong>
      {kind === 'corridors' && (
        <button disabled={!isOut && !hasCircuit} onClick={toggle}>
          {isOut ? 'Put the circuit back' : 'Take a circuit out'}
        </button>
      )}
      <button onClick={() => onBuild({ kind, key, added: 1, year })}>
        Build a {kind === 'buses' ? 'shunt' : 'circuit'}
      </button>
    </div>
  );
}
