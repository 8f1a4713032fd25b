import type { Work } from '../queries/works.js';
import { formatCount, formatNumber } from './format.js';

/** Such as "retire 1 circuit of 2-6, add 1 circuit to 2-5". */
export function worksLabel(works: Work[]): string {
  return works.map(workLabel).join(', ');
}

function workLabel({ action, key, count, ratingMva, xPu, mvar }: Work): string {
  switch (action) {
    case 'ADD':
      return `add ${formatCount(count, 'circuit')} to ${key}`;
    case 'RETIRE':
      return `retire ${formatCount(count, 'circuit')} of ${key}`;
    case 'SHUNT':
      return `${formatNumber(Math.abs(count * mvar!))} Mvar ${mvar! < 0 ? 'reactor' : 'capacitor'} at bus ${key}`;
    case 'UPRATE':
      if (ratingMva) return `uprate ${key} to ${formatNumber(ratingMva)} MVA`;
      return xPu == null ? `uprate ${key}` : `change the reactance of ${key} to ${formatNumber(xPu)} pu`;
  }
}
