import { limitMessage, LIMITS } from '../limits.js';
import type { Report } from '../report.js';
import type { MergedCells, Sheet } from './sheet.js';
import { elementsOf } from './xlsx-formats.js';

const isSet = (flag: string | undefined): boolean => flag === '1' || flag === 'true';

/** What is merged and what is hidden in each sheet of an unzipped workbook, by the sheet's name. */
export function layoutsOf(
  file: string,
  entries: Map<string, Buffer>,
  report: Report,
): Map<string, Pick<Sheet, 'merged' | 'hidden'>> {
  const textOf = (path: string): string => entries.get(path)?.toString() ?? '';
  const links = elementsOf(textOf('xl/_rels/workbook.xml.rels'), 'Relationship');
  const paths = new Map(
    Array.from(links, ({ Id, Target = '' }) => [Id, Target.startsWith('/') ? Target.slice(1) : `xl/${Target}`]),
  );
  let covered = 0;
  return new Map(
    Array.from(elementsOf(textOf('xl/workbook.xml'), 'sheet'), ({ name = '', id, state = 'visible' }) => {
      const xml = textOf(paths.get(id) ?? '');
      const hidden = { sheet: state !== 'visible', rows: new Set<number>(), columns: new Set<number>() };
      for (const row of /hidden|\bht=["']0["']/.test(xml) ? elementsOf(xml, 'row') : []) {
        if (isSet(row.hidden) || row.ht === '0') hidden.rows.add(Number(row.r));
      }
      for (const { min, max, width, ...column } of elementsOf(xml, 'col')) {
        const last = isSet(column.hidden) || width === '0' ? Math.min(Number(max), LIMITS.columns) : 0;
        for (let number = Math.max(1, Number(min)); number <= last; number++) hidden.columns.add(number - 1);
      }
      const merged = Array.from(elementsOf(xml, 'mergeCell'), ({ ref = '' }) => rangeOf(ref) ?? []).flat();
      for (const { top, bottom, left, right } of merged)
        covered += (bottom - top + 1) * (Math.min(right - left, LIMITS.columns) + 1);
      if (covered > LIMITS.cells) report.refuse({ file }, limitMessage('cells'));
      return [name, { merged, hidden }];
    }),
  );
}

function rangeOf(reference: string): MergedCells | undefined {
  const [, first, top, last, bottom] = /^([A-Z]{1,3})(\d{1,7}):([A-Z]{1,3})(\d{1,7})$/.exec(reference) ?? [];
  if (!first) return undefined;
  const offsetOf = (letters: string): number =>
    [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) - 1;
  const range = { top: Number(top), bottom: Number(bottom), left: offsetOf(first), right: offsetOf(last) };
  return range.top <= range.bottom && range.left <= range.right ? range : undefined;
}
