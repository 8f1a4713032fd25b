const NONE = '–';

/** With as many decimals as a number of its size deserves. A small violation never rounds to zero. */
export function formatNumber(value: number | null | undefined): string {
  if (value == null) return NONE;
  const size = Math.abs(value);
  return value.toLocaleString(
    'en',
    size < 1 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: size < 100 ? 2 : 1 },
  );
}

/** Such as "12.5 M$". */
export function formatCost(cost: number | null | undefined, unit: string | null): string {
  return cost != null && unit ? `${formatNumber(cost)} ${unit}` : formatNumber(cost);
}

/** The heading of a column or a chart of costs. */
export function costHeading(heading: string, unit: string | null): string {
  return unit ? `${heading} in ${unit}` : heading;
}

export function formatCompact(value: number): string {
  return value.toLocaleString('en', { notation: 'compact', maximumSignificantDigits: 3 });
}

/** Near the rating it keeps a decimal and rounds away from it, since 99.96% and 100.04% differ in kind. */
export function formatPercent(share: number | null | undefined): string {
  if (share == null) return NONE;
  const excess = share - 1;
  if (Math.abs(excess) > 0.01 || Math.abs(excess) < 1e-6) return `${Math.round(share * 100)}%`;
  return `${((excess > 0 ? Math.ceil : Math.floor)(share * 1000) / 10).toFixed(1)}%`;
}

/** A fraction a year, such as "7.25% a year". */
export function formatRate(rate: number): string {
  return `${rate.toLocaleString('en', { style: 'percent', maximumFractionDigits: 3 })} a year`;
}

export function formatCount(count: number, one: string, many = `${one}s`): string {
  return `${formatNumber(count)} ${count === 1 ? one : many}`;
}

export function formatDuration(seconds: number | null): string {
  if (seconds === null) return NONE;
  if (seconds < 100) return `${seconds.toFixed(1)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

export function formatBytes(bytes: number): string {
  const power = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), 4);
  return `${Number((bytes / 1000 ** power).toPrecision(3))} ${['B', 'kB', 'MB', 'GB', 'TB'][power]}`;
}

export function formatDateTime(time: string): string {
  return new Date(time).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
}

/** An enum's value as words: MAX_SECONDS becomes "Max seconds". */
export function enumLabel(constant: string): string {
  return constant[0] + constant.slice(1).toLowerCase().replaceAll('_', ' ');
}
