import { type Place, quoted, type Report } from '../../report.js';

const YEAR = /(?<!\d)(?:19|20|21)\d\d(?!\d)/g;
const MONTH = '(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*';
/** What may stand beside the year: the rest of a date, a quarter or a season. */
const WITHIN_YEAR = new RegExp(
  String.raw`${MONTH}|summer|winter|spring|autumn|fall|peak|early|mid|late|end|of|year|[fc]?y|[qh]\d|\dq|` +
    String.raw`t?\d\d:\d\d[\d:.]*z?|(?<!\d)\d\d?(?:st|nd|rd|th)?(?!\d)|[\s.,/–-]`,
  'gi',
);

/** The year of `2031`, `2031-06-01`, `1 June 2031`, `Q2 2031` or `FY2031`. Of `2031/32`, the first. */
export function parseYear(text: string): number | undefined {
  const [first, second, ...others] = (text.match(YEAR) ?? []).map(Number);
  const [, end] = /^\D*\d{4} ?[/–-] ?(\d\d)$/.exec(text) ?? [];
  const isSpan = Number(end) > 12 && Number(end) !== (first + 1) % 100;
  if (
    isSpan ||
    text.startsWith('-') ||
    others.length > 0 ||
    (second !== undefined && second !== first + 1) ||
    /^\d{4}[.,]\d*[1-9]\d*$/.test(text)
  )
    return undefined;
  return text.replace(YEAR, ' ').replace(WITHIN_YEAR, '') === '' ? first : undefined;
}

/** Whether the scenarios count their years from 1, as studies in stages do. Undefined if none has a year. */
export function areCounted(scenarios: readonly { year?: number | null }[]): boolean | undefined {
  const year = scenarios.find((scenario) => scenario.year != null)?.year;
  return year == null ? undefined : year < 100;
}

/** Reports a cell that holds no year. All years are counted or none is, since beside 2030 the 35 is a slip. */
export function readYear(text: string, place: Place, report: Report, isCounted?: boolean): number | undefined {
  const counted = /^[1-9]\d?$/.test(text) ? Number(text) : undefined;
  const year = (isCounted ?? counted !== undefined) ? counted : parseYear(text);
  if (year !== undefined) return year;
  const advice = isCounted ? 'like the others, which count from 1' : 'like 2030, or 2030-06-01';
  report.problem(place, `${quoted(text)} is not a year. Write it ${advice}.`);
  return undefined;
}
