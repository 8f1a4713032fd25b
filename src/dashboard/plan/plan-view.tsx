import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { type Addition, type Case, fetchPlan, intactCase, planInputOf, type Wanted } from '../queries/solutions.js';
import { type Problem, whatIf } from '../queries/subject.js';
import { formatNumber } from '../common/format.js';
import { ErrorNotice, Notices, Placeholder } from '../common/notices.js';
import { Tile } from '../common/tile.js';
import { useAction } from '../common/use-action.js';
import { useGrid } from '../diagram/use-grid.js';
import { BuildList } from './build-list.js';
import type { ShowCase } from './case-link.js';
import { HeadlineFigures } from './headline-figures.js';
import { InfeasibilityReport, type Shortfall } from './infeasibility-report.js';
import { Margins } from './margins.js';
import { NetworkPanel } from './network-panel.js';
import { ProjectPicker } from './project-picker.js';
import type { Selection } from './selection.js';
import { SidePanel, type Tab } from './side-panel.js';
import { Timeline } from './timeline.js';
import { usePlan, type View } from './use-plan.js';
import { Warnings } from './warnings.js';
import { inServiceBy, scenariosIn, yearOf } from './years.js';

const NAMES: Record<View['kind'], [name: string | null, failure: string]> = {
  before: [null, 'What is wrong with the grid as it is'],
  best: ['the best plan', 'The best plan is not feasible.'],
  alternative: ['this alternative', 'This alternative is not feasible.'],
  changed: ['the changed plan', 'The changed plan is not feasible.'],
};

/** What a page with a search behind it adds. */
export interface SearchParts {
  effort: ComponentChildren;
  convergence: ComponentChildren;
  alternatives: ComponentChildren;
  shortfall?: Shortfall;
  dcLowerBound: number | null;
  /** Stands in for the build list while there is no plan. */
  waiting: string;
}

interface Props {
  problem: Problem;
  /** The plan that is wanted. The last one stays until it has come. */
  view: View | null;
  onChange: (changed: View) => void;
  /** Given the plan and the case that are on the page. */
  heading: (view: View | undefined, shown: Case, hasCoordinates: boolean) => ComponentChildren;
  search?: SearchParts;
}

/** One plan in one case: its figures, map, tables and additions, and the means to change it. */
export function PlanView({ problem, view: wanted, onChange, heading, search }: Props): VNode {
  const firstCaseIn = (year: number | null): Case => intactCase(scenariosIn(year, problem)[0]);
  const [shown, setShown] = useState(firstCaseIn(problem.years.at(-1) ?? null));
  // The year is always that of the case, so one year's flows cannot be drawn on another's network.
  const year = yearOf(shown.scenario, problem);
  const [selected, setSelected] = useState<Selection>(null);
  const [tab, setTab] = useState<Tab | null>(null);
  const panels = useRef<HTMLDivElement>(null);
  const grid = useGrid(problem.network.id);
  const of = usePlan(problem, wanted, shown);
  const { view, plan, findings, review } = of;
  const kind = view?.kind ?? wanted?.kind ?? 'best';
  const reasons = review ?? (of.error || kind === 'changed' ? '–' : view?.live ? 'Once the run ends' : 'Solving…');
  const failing = findings !== undefined && findings.violated.totalCount > 0;
  useEffect(() => {
    // A case without a solution would leave the map blank.
    const worst = failing && (findings.overloads.at(0) ?? findings.busViolations.at(0) ?? findings.bindingCase);
    if (worst && (kind === 'before' || kind === 'changed')) setShown(worst);
  }, [findings]);

  const reveal = (): void => panels.current!.scrollIntoView({ block: 'nearest', behavior: 'smooth' });
  const show: ShowCase = (which, place) => {
    setShown(which);
    setSelected(place);
    reveal();
  };
  const showYear = (chosen: number): void => {
    setShown(firstCaseIn(chosen));
    setSelected(null);
  };
  const select = (selection: Selection): void => {
    const from = selection && 'year' in selection ? selection.year : null;
    if (from !== null && from > year!) showYear(from);
    setSelected(selection);
  };

  const trial = useAction();
  const dropped = view?.dropped ?? [];
  /** The page changes only once the server has accepted the plan. */
  const change = (additions: Wanted[], left: Addition[]): void =>
    trial.perform(async () => {
      const subject = whatIf(problem, planInputOf(additions));
      await fetchPlan(subject);
      onChange({ kind: 'changed', subject, dropped: left });
    });
  const build = (one: Wanted): void =>
    change(
      [...plan!.additions, one],
      dropped.filter((other) => other.kind !== one.kind || other.key !== one.key || other.year !== one.year),
    );
  const toggle = (one: Addition): void =>
    dropped.includes(one)
      ? build(one)
      : change(
          plan!.additions.filter((other) => other !== one),
          [...dropped, one],
        );

  const linked = { problem, selected, onSelect: select, onShow: show };
  const timeline = year !== null && (
    <Timeline {...linked} year={year} additions={plan?.additions} reasons={reasons} onYear={showYear} />
  );
  const first: [Tab, ComponentChildren] | null =
    kind === 'before' ? null : timeline ? ['Timeline', timeline] : search ? ['Convergence', search.convergence] : null;
  const busy = trial.busy || (of.stale && !view?.live);
  return (
    <>
      {heading(view, shown, !!grid.data?.layout.geographic)}
      <ErrorNotice error={of.error} />
      <Warnings warnings={review?.warnings ?? []} />
      <div class="plan" aria-busy={busy}>
        <HeadlineFigures
          {...{ problem, plan, year }}
          grid={grid.data}
          name={NAMES[kind][0]}
          flows={of.solved?.flows}
          dcLowerBound={search?.dcLowerBound ?? null}
          warnings={review?.warnings.length ?? 0}
        >
          {kind === 'before' && (
            <Tile label="Cases that fail" note={findings && `Of ${formatNumber(findings.cases.totalCount)}`}>
              {formatNumber(findings?.violated.totalCount)}
            </Tile>
          )}
          {kind !== 'before' && search?.effort}
        </HeadlineFigures>
        {failing && (
          <InfeasibilityReport
            {...{ problem, findings }}
            title={NAMES[kind][1]}
            shortfall={kind === 'best' ? search?.shortfall : undefined}
            onShow={show}
            onShowAll={() => (setTab('Violations'), reveal())}
          />
        )}
        <div class="panels tall" ref={panels}>
          <NetworkPanel
            {...{ problem, grid, of, shown, selected }}
            onCase={setShown}
            onSelect={setSelected}
            onBuild={build}
          />
          <SidePanel {...linked} {...{ of, shown, first, tab }} grid={grid.data} onTab={setTab} />
        </div>
        <Notices notices={trial.problems} />
        <section class="card">
          <header>
            <h2>Build list{year !== null && ` up to ${year}`}</h2>
            {plan && plan.additions.length > 0 && <span class="muted">Untick one to see the grid without it</span>}
            {plan && <ProjectPicker problem={problem} year={year} onBuild={build} />}
          </header>
          {plan ? (
            <BuildList
              {...linked}
              {...{ year, reasons }}
              additions={inServiceBy(year, plan.additions)}
              dropped={inServiceBy(year, dropped)}
              onToggle={(one) => busy || toggle(one)}
            />
          ) : (
            <Placeholder text={wanted ? 'Solving…' : search?.waiting} />
          )}
        </section>
      </div>
      {findings && (
        <div class="halves">
          <Margins problem={problem} margins={findings.margins} onShow={show} />
          {search?.alternatives}
        </div>
      )}
      {year !== null && search && <div class="panels single">{search.convergence}</div>}
    </>
  );
}
