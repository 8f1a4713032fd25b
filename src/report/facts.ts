import type { Build } from '../grid/additions.js';
import type { CaseName, UnmendableCase } from '../grid/limit-check.js';
import { describeCase } from '../grid/limit-check.js';
import type { Network } from '../grid/network.js';
import { isFeasible } from '../grid/objective.js';
import type { Scenario } from '../grid/scenario.js';
import type { FailingHour, HourlyTotals } from '../grid/series/check.js';
import type { Settings } from '../grid/settings.js';
import type { StopReason } from '../grid/solution.js';
import type { Estimate, SourceFindings } from '../grid/source-findings.js';
import { worstFirst } from '../search/case-order.js';
import type { Benefit } from '../search/dispatch/benefits.js';
import type { Assessment, CaseResult, Review } from '../search/findings.js';

export interface ReportedSource {
  /** What it went into, such as a network's name. */
  of: string;
  portal: string | null;
  dataset: string;
  fetchedAt: Date;
  contentHash: string;
  findings: SourceFindings | null;
}

export interface ReportedRun {
  id: number;
  name: string | null;
  notes: string | null;
  /** Null until it has ended. */
  stopReason: StopReason | null;
  evaluations: number;
  elapsedSeconds: number;
  engineVersion: string | null;
  problemId: string | null;
  dcLowerBound: number | null;
  /** Whether it began from a plan that it was given. */
  hasStart: boolean;
  /** Of its best plan, if that is not the one reported. */
  betterSolutionId: string | null;
}

/** All that a report says, as plain data. */
export interface ReportFacts {
  solutionId: string;
  writtenAt: Date;
  version: string;
  run: ReportedRun;
  approval: {
    approvedBy: string;
    approvedAt: Date;
    note: string | null;
    /** The verdict on newer data, unless it held there. */ laterCheck: string | null;
  } | null;
  networkId: number;
  networkName: string;
  network: Network;
  scenarios: Scenario[];
  years: number[];
  settings: Required<Settings>;
  sources: ReportedSource[];
  importWarnings: string[];
  /** By corridor: those of its figures that are still the estimates that an import made. */
  estimates: Map<number, Estimate>;
  builds: Build[];
  /** Of the grid as it is, in the same cases. */
  before: Assessment;
  review: Review;
  /** Empty unless the dispatch is economic. */
  benefits: Benefit[];
  /** The MW of each unit in each scenario, where the plan relies on EXACT's redispatch. */
  redispatch: number[][] | null;
  unmendable: UnmendableCase[];
  /** For a round of an hourly study. */
  hourly: (HourlyTotals & { scenario: string; failing: FailingHour[] })[];
  alternatives: { solutionId: string; totalCost: number; builds: Build[] }[];
}

/** Worst first. Waived cases do not count. */
export function failingCases({ cases }: Assessment): CaseResult[] {
  return cases.filter((one) => !one.waived && !isFeasible(one)).sort(worstFirst);
}

/** Such as "with unit G1 out (2030 peak)". It names the scenario where there are several. */
export function caseInWords({ scenarios }: ReportFacts, which: CaseName): string {
  return describeCase(which) + (scenarios.length > 1 ? ` (${scenarios[which.scenario].name})` : '');
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** Such as "2030-01-31 14:05 UTC". */
export function formatTime(time: Date): string {
  return `${time.toISOString().slice(0, 16).replace('T', ' ')} UTC`;
}

/** A corridor's key, with the names of its ends where the key lacks them, and a mark if it has estimates. */
export function corridorInWords({ network: { buses, corridors }, estimates }: ReportFacts, position: number): string {
  const { key, fromBus, toBus } = corridors[position];
  const [from, to] = [buses[fromBus].name, buses[toBus].name];
  const ends = from && to && !(key.includes(from) && key.includes(to)) ? ` (${from} – ${to})` : '';
  return key + ends + (estimates.has(position) ? ' [estimated]' : '');
}

export function busInWords({ buses }: Network, position: number): string {
  const { key, name } = buses[position];
  return name && !key.includes(name) ? `${key} (${name})` : key;
}

export function standingEstimates({ corridors }: Network, sources: ReportedSource[]): ReportFacts['estimates'] {
  const byKey = new Map(sources.flatMap(({ findings }) => findings?.estimates ?? []).map((one) => [one.corridor, one]));
  const standing: ReportFacts['estimates'] = new Map();
  corridors.forEach((corridor, position) => {
    const estimate = byKey.get(corridor.key);
    const fields = (['rPu', 'xPu', 'bPu', 'ratingMva'] as const).filter(
      (field) => estimate?.[field] != null && estimate[field] === corridor[field],
    );
    const figures = Object.fromEntries(fields.map((field) => [field, corridor[field]]));
    if (fields.some((field) => corridor[field] !== 0))
      standing.set(position, { corridor: corridor.key, rPu: null, xPu: null, bPu: null, ratingMva: null, ...figures });
  });
  return standing;
}
