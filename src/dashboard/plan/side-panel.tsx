import type { ComponentChildren, VNode } from 'preact';
import type { Grid } from '../../drawing/grid-drawing.js';
import type { Case } from '../queries/solutions.js';
import type { Problem } from '../queries/subject.js';
import { Placeholder } from '../common/notices.js';
import { Tabs } from '../common/tabs.js';
import type { ShowCase } from './case-link.js';
import type { Selection } from './selection.js';
import { CaseTable } from './tables/cases.js';
import { FlowTable, PriceTable, VoltageTable } from './tables/elements.js';
import { ViolationTable } from './tables/violations.js';
import type { ShownPlan } from './use-plan.js';

export type Tab = 'Timeline' | 'Convergence' | 'Violations' | 'Cases' | 'Flows' | 'Voltages' | 'Prices';

interface Props {
  problem: Problem;
  grid?: Grid;
  of: ShownPlan;
  shown: Case;
  selected: Selection;
  /** What comes before the tables, if anything does. */
  first: [Tab, ComponentChildren] | null;
  /** Null is the first. */
  tab: Tab | null;
  onTab: (tab: Tab) => void;
  onSelect: (selection: Selection) => void;
  onShow: ShowCase;
}

/** The tables beside the network. */
export function SidePanel({ problem, grid, of, first, tab, onTab, ...linked }: Props): VNode {
  const { view, findings, solved } = of;
  const names: Tab[] = [...(first ? [first[0]] : []), 'Violations', 'Cases', 'Flows', 'Voltages'];
  if (problem.settings.dispatch === 'ECONOMIC') names.push('Prices');
  const current = tab && names.includes(tab) ? tab : names[0];

  const content = (): ComponentChildren => {
    if (current === first?.[0]) return first[1];
    if (current === 'Flows' || current === 'Voltages') {
      if (!grid) return <Placeholder />;
      // The table stays while a case is solved, and so keeps its order and its search.
      const empty = solved ? 'This case has no power flow solution.' : view ? 'Solving…' : 'There is no plan yet.';
      const Table = current === 'Flows' ? FlowTable : VoltageTable;
      return <Table grid={grid} flows={solved?.flows} empty={empty} {...linked} />;
    }
    if (!view || !findings)
      return <Placeholder text={view?.live ? 'These come once the run has ended.' : 'Solving every case…'} />;
    if (current === 'Violations') return <ViolationTable problem={problem} findings={findings} {...linked} />;
    if (current === 'Cases') return <CaseTable problem={problem} subject={view.subject} {...linked} />;
    return <PriceTable subject={view.subject} {...linked} />;
  };
  return (
    <Tabs label="Tables" names={names} current={current} onChoose={onTab}>
      {content()}
    </Tabs>
  );
}
