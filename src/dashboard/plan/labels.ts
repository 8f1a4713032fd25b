import type { Problem } from '../queries/subject.js';
import type { Addition, Case } from '../queries/solutions.js';
import { formatCount } from '../common/format.js';
import { worksLabel } from '../common/work-labels.js';
import { totalOf, yearOf } from './years.js';

export function elementLabel({ kind, key }: Pick<Addition, 'kind' | 'key'>): string {
  return kind === 'projects' ? key : `${kind === 'buses' ? 'Bus' : 'Corridor'} ${key}`;
}

export function quantityLabel({ kind, added }: Pick<Addition, 'kind' | 'added'>): string {
  return formatCount(added, { projects: 'project', corridors: 'circuit', buses: 'shunt' }[kind]);
}

/** A project's works, or a number of circuits or shunts. */
export function buildLabel(addition: Addition): string {
  return addition.kind === 'projects' ? capitalised(worksLabel(addition.works)) : quantityLabel(addition);
}

/** The totals of circuits and of shunts. A plan with projects has their total, and then only what it builds beside them. */
export function totalQuantityLabels(additions: Addition[]): string[] {
  const totals = (['projects', 'corridors', 'buses'] as const).map((kind) => {
    const ofKind = additions.filter((one) => one.kind === kind);
    return { kind, added: totalOf(ofKind, 'added') };
  });
  return (totals[0].added > 0 ? totals.filter(({ added }) => added > 0) : totals.slice(1)).map(quantityLabel);
}

/** Such as "Unit G1 out". It names the scenario, and its year, where the run has more than one. */
export function caseLabel({ scenario, kind, contingency }: Case, problem: Problem): string {
  const lost = {
    INTACT: 'intact network',
    CIRCUITS: `circuit of ${contingency} out`,
    GENERATORS: `unit ${contingency} out`,
    LISTED: `contingency ${contingency}`,
  }[kind];
  const year = String(yearOf(scenario, problem) ?? '');
  const name = scenario.name.includes(year) ? scenario.name : `${scenario.name} (${year})`;
  return capitalised(lost) + (problem.scenarios.length > 1 ? `, in ${name}` : '');
}

/** Tells cases apart. */
export function caseId({ scenario, kind, contingency }: Case): string {
  return `${scenario.id} ${kind} ${contingency}`;
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** A limit's summary as the start of a sentence. That of a rating begins with a key, which must keep its case. */
export function limitLabel({ limit, summary }: { limit: string; summary: string }): string {
  return limit === 'RATING' ? `Corridor ${summary}` : capitalised(summary);
}
