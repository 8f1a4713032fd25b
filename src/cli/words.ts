import { printable } from '../formats/report.js';
import { formatCost, formatNumber } from '../formats/words.js';
import type { Settings } from '../grid/settings.js';

/** Over several years, such as "12.5 M$ as a present value in 2030, at 7% a year". */
export function formatPlanCost(
  cost: number,
  { costUnit, years, settings }: { costUnit: string | null; years: number[]; settings: Settings },
): string {
  const amount = formatCost(cost, costUnit);
  if (years.length < 2) return amount;
  if (!settings.discountRate) return `${amount} with no --discount-rate`;
  return `${amount} as a present value in ${years[0]}, at ${formatNumber(100 * settings.discountRate)}% a year`;
}

/** Such as "350 kB" and "17 GB". */
export function formatBytes(bytes: number): string {
  const power = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), 4);
  return `${formatNumber(bytes / 1000 ** power, 0)} ${['B', 'kB', 'MB', 'GB', 'TB'][power]}`;
}

/** The paragraphs that are there, as one text. Keys and names come from files, and must not steer the terminal. */
export function joinParagraphs(paragraphs: readonly (string | null | false)[]): string {
  return paragraphs.filter(Boolean).join('\n\n').split('\n').map(printable).join('\n');
}
