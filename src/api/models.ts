// What each GraphQL type of the same name is resolved from. Every type here becomes a mapper of the generated resolvers.
import type * as devices from '../grid/devices.js';
import type * as grid from '../grid/flows.js';
import type * as limits from '../grid/limit-check.js';
import type { ElementDifference } from '../grid/network-difference.js';
import type { SourceFindings, StationMatch } from '../grid/source-findings.js';
import type * as request from '../portals/request.js';
import type { Benefit as Saved } from '../search/dispatch/benefits.js';
import type { ScenarioDispatch } from '../search/dispatch/report.js';
import type * as findings from '../search/findings.js';
import type * as stored from '../store/generated/index.js';
import type * as frequencies from '../store/history/build-frequencies.js';
import type { RunFilter } from '../store/history/run-filter.js';
import type { RunStatistics as Statistics } from '../store/history/run-statistics.js';
import type { StoredRound } from '../store/series/rounds.js';
import type { AssessedPlan } from '../tasks/assessed-plan.js';
import type { Addition, CorridorChange } from './resolvers/plan.js';

type InNetwork<T> = T & { networkId: number };
type Positioned<T> = InNetwork<T> & { position: number };

/** A finding, with the plan that it is about. */
type Answer<T> = T & { assessed: AssessedPlan };

export type Network = stored.Network;
export type Bus = stored.Bus;
export type Generator = stored.Generator;
export type Corridor = stored.Corridor;
export type Link = stored.Link;
export type Converter = InNetwork<devices.Converter>;
export type Compensator = stored.Compensator;
export type SwitchedShunt = stored.SwitchedShunt;
export type TapChanger = stored.TapChanger;
export type ColumnReading = Omit<stored.ColumnReading, 'networkId' | 'position'>;
export type Contingency = stored.Contingency;
export type Project = stored.Project;
export type Work = stored.Work;
export type Source = stored.Source;
export type Mapping = request.Mapping;
export type Findings = SourceFindings;
export type MatchReport = { stations: StationMatch[] };
export type SavedMapping = stored.SavedMapping;
export type RefreshSchedule = stored.RefreshSchedule;
export type PlanCheck = stored.PlanCheck;

export type Scenario = stored.Scenario;
export type BusOverride = InNetwork<stored.BusOverride>;
export type GeneratorOverride = InNetwork<stored.GeneratorOverride>;
export type CorridorOverride = InNetwork<stored.CorridorOverride>;

export type NetworkDifference = { sameContent: boolean; differences: ElementDifference[] };

export type Problem = { id: string };
export type Approval = stored.Approval;
export type Series = Omit<stored.Series, 'starts'>;
export type Profile = Omit<stored.Profile, 'mw'>;
export type HourlyStudy = stored.HourlyStudy;
export type HourlyRound = StoredRound;
export type HourlyCheck = stored.HourlyCheck;
export type FailingHour = stored.FailingHour;
export type DurationCurve = stored.DurationCurve;

export type Study = stored.Study;
export type Run = stored.Run;
export type Dispatch = InNetwork<stored.Dispatch>;
export type Solution = stored.Solution;
export type Plan = Pick<AssessedPlan, 'networkId' | 'years' | 'plan'> & {
  settings: Pick<AssessedPlan['settings'], 'discountRate'>;
};

export type Justification = Answer<Addition> & { needed: boolean; without: Assessment };
export type Reason = Answer<Addition>;
export type Benefit = Addition & Pick<Saved, 'needed' | 'benefit' | 'ratio'> & { savedCost: number };
export type Operation = Answer<ScenarioDispatch> & { scenario: number };
export type BusOperation = Positioned<{ pricePerMwh: number | null; shedMw: number }>;
export type GeneratorOperation = Positioned<{ pgMw: number; curtailedMw: number }>;
export type CorridorOperation = Positioned<{ congestionRentPerHour: number }>;

export type Assessment = Answer<findings.Assessment>;
export type Case = Answer<findings.CaseResult>;
export type Overload = Answer<findings.Overload>;
export type BusViolation = Answer<findings.BusViolation>;
export type LimitCheck = Answer<limits.LimitCheck>;
export type UnmendableCase = Answer<limits.UnmendableCase>;
export type Flows = Answer<grid.Flows & Pick<Case, 'scenario' | 'outage' | 'kind' | 'contingency'>>;
export type BusFlow = Positioned<grid.BusFlow>;
export type GeneratorFlow = Positioned<grid.GeneratorFlow>;
export type LinkFlow = Positioned<grid.LinkFlow>;
export type CompensatorFlow = Positioned<grid.CompensatorFlow>;
export type CorridorFlow = Positioned<grid.CorridorFlow> & CorridorChange;

export type RunStatistics = Statistics;
export type Convergence = { runId: number; maxPoints: number };
export type BuildFrequencies = InNetwork<{
  runs: RunFilter[];
  withinPercent: number;
  /** Its circuits and projects, once a field has asked. */
  counted?: Promise<frequencies.BuildFrequencies>;
}>;
export type CorridorFrequency = InNetwork<frequencies.Frequency>;
export type ShuntFrequency = InNetwork<frequencies.Frequency>;
export type ProjectFrequency = InNetwork<frequencies.Frequency>;
