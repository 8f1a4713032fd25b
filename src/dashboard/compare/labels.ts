import type { Addition } from '../queries/solutions.js';
import { formatCount } from '../common/format.js';
import { quantityLabel } from '../plan/labels.js';
import type { AdditionComparison } from './comparison.js';

/** What one plan builds of a project or at a place, such as "1 circuit in 2030, 2 circuits in 2040". */
export function scheduleLabel(additions: Addition[]): string {
  const labels = additions.map(
    (one) => (one.kind === 'projects' ? 'Built' : quantityLabel(one)) + (one.year === null ? '' : ` in ${one.year}`),
  );
  return labels.join(', ') || '–';
}

/** Such as "5 years later". */
export function delayLabel(delays: number[]): string {
  if (new Set(delays).size > 1) return 'In other years';
  return `${formatCount(Math.abs(delays[0]), 'year')} ${delays[0] > 0 ? 'later' : 'earlier'}`;
}

export function agreementLabel(pairs: AdditionComparison[]): string {
  const differing = pairs.filter(({ more }) => more).length;
  const moved = pairs.filter(({ delays }) => delays.length > 0).length;
  const noun = pairs.some(({ subject }) => subject.kind === 'projects') ? 'addition' : 'place';
  const agreed = `Their best plans agree in ${formatCount(pairs.length - differing - moved, noun)} and differ in ${differing}.`;
  return moved > 0 ? `${agreed} Another ${moved} only moved in time.` : agreed;
}
