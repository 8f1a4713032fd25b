import type { Run } from '../queries/runs.js';
import type { Addition, Case, BusOrCorridor } from '../queries/solutions.js';
import { formatCount } from '../common/format.js';

export function elementLabel({ kind, key }: BusOrCorridor): string {
  return `${kind === 'buses' ? 'Bus' : 'Corridor'} ${key}`;
}

export function quantityLabel({ kind, added }: Pick<Addition, 'kind' | 'added'>): string {
  return formatCount(added, kind === 'buses' ? 'shunt' : 'circuit');
}

/** The total of circuits, or of shunts. */
export function totalQuantityLabel(additions: Addition[], kind: Addition['kind']): string {
  return quantityLabel({ kind, added: additions.reduce((sum, one) => sum + (one.kind === kind ? one.added : 0), 0) });
}

/** Such as "Unit G1 out". It names the scenario where the run has more than one. */
export function caseLabel({ scenario, kind, contingency }: Case, run: Run): string {
  const lost = {
    INTACT: 'intact network',
    CIRCUITS: `circuit of ${contingency} out`,
    GENERATORS: `unit ${contingency} out`,
    LISTED: `contingency ${contingency}`,
  }[kind];
  return capitalised(lost) + (run.scenarios.length > 1 ? `, in ${scenario.name}` : '');
}

/** Tells cases apart. */
export function caseId({ scenario, kind, contingency }: Case): string {
  return `${scenario.id} ${kind} ${contingency}`;
}

function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** A limit's summary as the start of a sentence. That of a rating begins with a key, which must keep its case. */
export function limitLabel({ limit, summary }: { limit: string; summary: string }): string {
  return limit === 'RATING' ? `Corridor ${summary}` : capitalised(summary);
}
