import type { Run } from '../queries/runs.js';
import type { Addition, Case, Findings } from '../queries/solutions.js';
import { counted, figure, percent } from '../common/format.js';

export function placeOf({ kind, key }: Addition): string {
  return `${kind === 'buses' ? 'Bus' : 'Corridor'} ${key}`;
}

export function quantityOf({ kind, added }: Pick<Addition, 'kind' | 'added'>): string {
  return counted(added, kind === 'buses' ? 'shunt' : 'circuit');
}

/** The total of circuits, or of shunts. */
export function totalOf(additions: Addition[], kind: Addition['kind']): string {
  return quantityOf({ kind, added: additions.reduce((sum, one) => sum + (one.kind === kind ? one.added : 0), 0) });
}

/** What goes wrong, one clause an element. Each names its case where the run has more than one. */
export function violationsOf({ converged, bindingCase, overloads, busViolations }: Findings, run: Run): string[] {
  const when = ({ scenario, outage }: Case): string =>
    (run.scenarios.length > 1 ? ` in ${scenario.name}` : '') + (outage ? ` on losing a circuit of ${outage.key}` : '');
  if (!converged) return [`the power flow finds no solution${when(bindingCase)}`];
  return [
    ...overloads.map((found) => `${found.corridor.key} loads to ${percent(found.loading)}${when(found)}`),
    ...busViolations.map((found) => {
      // Rounded away from the limit, so that a violation never reads as the limit itself.
      const [verb, round] = found.voltageExcessPu > 0 ? ['rises', Math.ceil] : ['sags', Math.floor];
      const voltage = `${verb} to ${(round(found.vmPu * 1000) / 1000).toFixed(3)} pu`;
      const fault = found.unservedMw > 0 ? `is cut off with ${figure(found.unservedMw)} MW` : voltage;
      return `bus ${found.bus.key} ${fault}${when(found)}`;
    }),
  ];
}

export function sentenceOf(clauses: string[]): string {
  const text = clauses.join('; ');
  return text.charAt(0).toUpperCase() + text.slice(1);
}
