// Holds a series against its network. Each repair is a warning that names the elements.
import type { Network } from '../../grid/network.js';
import { describeProfile, hourName, type Series, tidy } from '../../grid/series/series.js';
import { sharesOf } from '../../grid/series/shares.js';
import { formatCount, type Report } from '../report.js';
import type { SourcedProfile } from './gaps.js';

const HOURS_OF_A_YEAR = 8760;
const HOURS_OF_A_LEAP_YEAR = 8784;
/** Output that passes the capacity by less than this share is rounding. */
const ROUNDING = 1e-3;
/** Values this many times the network's own are in another unit. */
const IMPLAUSIBLE = 100;

export function checkSeries(network: Network, series: Series & { profiles: SourcedProfile[] }, report: Report): void {
  const { buses, generators } = network;
  const { starts, timeZone } = series;
  const profiles: SourcedProfile[] = series.profiles;
  const covered = { DEMAND: new Map<number, SourcedProfile>(), OUTPUT: new Map<number, SourcedProfile>() };
  for (const { profile: position, given, members, sizeMw } of sharesOf(network, profiles)) {
    const profile = profiles[position];
    const { file, quantity, mw } = profile;
    const label = describeProfile(profile);
    const warn = (message: string, element = label): void => report.warn({ file }, message, element);
    const within = [...new Set(given.map((element) => covered[quantity].get(element)!))];
    // A narrower profile's share is its own values less those within it, so only the outermost are summed.
    const restMw = mw.map((value, hour) => within.reduce((rest, other) => rest - other.mw[hour], value));
    for (const element of [...given, ...members]) covered[quantity].set(element, profile);
    if (members.length === 0) {
      warn('Narrower profiles give all that these are totals of, so they have no effect');
      continue;
    }
    const below = within.length > 0 ? restMw.findIndex((rest, hour) => rest < -ROUNDING * Math.abs(mw[hour])) : -1;
    if (below >= 0) {
      const when = hourName(starts[below], timeZone);
      report.problem({ file }, `${label} is a total, but at ${when} it is less than the profiles within it.`);
    }
    const peakMw = restMw.reduce((a, b) => Math.max(a, b));
    if (sizeMw >= 1 && peakMw > IMPLAUSIBLE * sizeMw) {
      const message = `${label} reaches ${tidy(peakMw)} MW, where the network has ${tidy(sizeMw)} MW. If it is in kW, say so in its heading.`;
      report.problem({ file }, message);
    }
    if (quantity === 'DEMAND') {
      if (sizeMw === 0 && members.length > 1)
        warn('The buses of these have no demand in the network, so they share it equally');
      continue;
    }
    if (mw.some((value) => value < 0)) warn('Output below zero counts as zero, in');
    const limited = members.every((unit) => generators[unit].pmaxMw !== null);
    if (limited && peakMw > sizeMw * (1 + ROUNDING)) warn('Output above the capacity counts as the capacity, in');
    for (const unit of members.filter((k) => !generators[k].inService))
      warn('These units are out of service in the network, but run in the hours of the series', generators[unit].key);
  }

  buses.forEach(({ key, pdMw, inService }, bus) => {
    if (pdMw !== 0 && inService && !covered.DEMAND.has(bus))
      report.warn({}, 'These buses have no profile, and keep their demand in every hour', key);
  });
  generators.forEach(({ key, renewable, inService }, unit) => {
    if (renewable && inService && !covered.OUTPUT.has(unit))
      report.warn({}, 'These renewable units have no profile, and can give their full capacity in every hour', key);
  });
  if (starts.length < HOURS_OF_A_YEAR || starts.length > HOURS_OF_A_LEAP_YEAR) {
    const message = `The series has ${formatCount(starts.length)} hours, which is not a year. A year's operating cost is taken to be that of these hours.`;
    report.warn({}, message);
  }
}
