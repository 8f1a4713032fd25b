import { formatCount, printable } from '../formats/report.js';

export function formatNumber(value: number, decimals = 3): string {
  return value.toLocaleString('en', {
    maximumFractionDigits: decimals,
    maximumSignificantDigits: 3,
    roundingPriority: 'morePrecision',
  } as Intl.NumberFormatOptions);
}

/** Such as "1 case" and "1,200 cases". */
export function counted(count: number, one: string, many = `${one}s`): string {
  return `${formatCount(count)} ${count === 1 ? one : many}`;
}

/** The paragraphs that are there, as one text. Keys and names come from files, and must not steer the terminal. */
export function joinParagraphs(paragraphs: readonly (string | null | false)[]): string {
  return paragraphs.filter(Boolean).join('\n\n').split('\n').map(printable).join('\n');
}
