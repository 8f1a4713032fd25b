import type { Criteria, Run } from '../queries/runs.js';
import { formatCount, formatNumber } from './format.js';

export const CONTINGENCY_KINDS = { CIRCUITS: 'Circuits', GENERATORS: 'Generators', LISTED: 'Listed contingencies' };

/** What a run was planned under, in a few words. */
export function criteriaLabel({ settings }: Run): string {
  const { criteria, security } = settings;
  if (!criteria) return security === 'NONE' ? 'Intact network' : 'Old N-1 rule';
  const kinds = Object.entries(CONTINGENCY_KINDS).filter(([kind]) =>
    criteria.contingencies.some((one) => one === kind),
  );
  if (kinds.length === 0) return 'Criteria, intact network';
  if (kinds.length < Object.keys(CONTINGENCY_KINDS).length) {
    return `N-1 of ${kinds.map(([, label]) => label.toLowerCase()).join(' and ')}`;
  }
  return nonDefaultCriteria({ settings }).length > 0 ? 'N-1, adjusted criteria' : 'N-1, standard criteria';
}

/** Each way in which a run's rules depart from the defaults. */
export function nonDefaultCriteria({
  settings: { criteria, outages, emergencyRatingFactor, controls },
}: Pick<Run, 'settings'>): string[] {
  return [
    outages && `outages in ${formatCount(outages.length, 'corridor')}`,
    emergencyRatingFactor !== 1 && `ratings × ${emergencyRatingFactor} in a contingency`,
    controls !== (criteria ? 'ON' : 'OFF') && `controls ${controls.toLowerCase()}`,
    ...(criteria ? criteriaDepartures(criteria) : []),
  ].filter((text) => typeof text === 'string');
}

function criteriaDepartures(criteria: Criteria): (string | false | null)[] {
  const { balance, maxLostLoadMw, emergencyVminPu, emergencyVmaxPu, maxVoltageDropPu, waivers } = criteria;
  return [
    balance === 'REFERENCE' && 'balanced by the reference bus',
    maxLostLoadMw !== null &&
      (maxLostLoadMw > 0 ? `lost load up to ${formatNumber(maxLostLoadMw)} MW` : 'no lost load'),
    (emergencyVminPu !== 0.9 || emergencyVmaxPu !== 1.1) && `${emergencyVminPu}–${emergencyVmaxPu} pu in a contingency`,
    maxVoltageDropPu !== null && `voltage drop up to ${maxVoltageDropPu} pu`,
    scopeOf('outages', criteria.outageMinKv, criteria.outageMaxKv, criteria.outageAreas),
    scopeOf('monitored', criteria.monitorMinKv, criteria.monitorMaxKv, criteria.monitorAreas),
    criteria.tolerateExisting && 'existing violations tolerated',
    waivers.length > 0 && formatCount(waivers.length, 'waiver'),
  ];
}

function scopeOf(what: string, minKv: number | null, maxKv: number | null, areas: string[] | null): string | false {
  const limits = [
    minKv !== null && `from ${minKv} kV`,
    maxKv !== null && `up to ${maxKv} kV`,
    areas && `in ${areas.length > 3 ? formatCount(areas.length, 'area') : areas.join(', ')}`,
  ].filter(Boolean);
  return limits.length > 0 && [what, ...limits].join(' ');
}

/** What a run was planned under, in full. */
export function fullCriteriaLabel(run: Run): string {
  const departures = nonDefaultCriteria(run).join(', ');
  return criteriaLabel(run) + (departures && ` (${departures})`);
}
