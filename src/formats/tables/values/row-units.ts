import { isNumeric, isOperatingCost, parseUnit, quantitiesOf, UNSTATED } from '../../units.js';
import type { Heading } from '../headings/choose.js';
import { normalizeHeading } from '../headings/match.js';
import type { DataRow } from '../layout/body.js';
import { type Header, matchOf } from '../layout/header.js';

/**
 * The offsets of the columns that give each row's unit for a heading: its own, such as `Rating unit`, or those such as
 * `Unit` and `Currency` whose cells are units of its kind.
 */
export function unitColumnsOf({ column, text, unit }: Heading, { cells }: Header, body: DataRow[]): number[] {
  const { quantity, stems } = column;
  if (!isNumeric(quantity) || quantity === 'count') return [];
  const names = [normalizeHeading(text), ...stems];
  const isOpen =
    quantity !== 'pu' &&
    (unit === UNSTATED || ((quantity === 'money' || isOperatingCost(quantity)) && !unit.cost?.currency));
  // A forecast may have rows in Mvar or GWh, which must not pass for MW.
  const isOfItsKind = (cell: string): boolean =>
    Boolean(parseUnit(quantity, cell)?.name) ||
    (column.field === 'pdMw' && (/wh$/i.test(cell) || quantitiesOf(cell).some((one) => /^(mva|mvar|pu)$/.test(one))));
  return cells.flatMap((cell, offset) => {
    if (!cell.match) {
      const [, owner] = /^(.+)(?:units?|uom)$/.exec(normalizeHeading(cell.text)) ?? [];
      return names.includes(owner) ? offset : [];
    }
    if (!isOpen || matchOf(cell)?.column.field !== 'unit') return [];
    return [...new Set(body.map((row) => row.cells[offset]?.trim() ?? ''))].some(isOfItsKind) ? offset : [];
  });
}
