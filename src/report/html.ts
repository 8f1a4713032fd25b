import { formatCount } from '../formats/report.js';
import { formatNumber } from '../formats/words.js';
import type { Block, Cell, NetworkMap, ReportDocument, Table } from './document.js';
import { type Markup, markup } from './markup.js';
import { STYLE } from './style.js';
import { svgOf } from './svg.js';

/** A table of no more rows than this is not split between pages. */
const KEPT_TOGETHER = 10;
/** A column with no longer text than this is not wrapped, since a key such as 102-106 would break at its hyphen. */
const UNBROKEN = 20;

/** One file that loads nothing and runs nothing. */
export function writeHtml({ title, subtitle, sections }: ReportDocument): Uint8Array {
  const body = sections.map(
    ({ title, blocks }, k) => markup`<section><h2>${k + 1}. ${title}</h2>\n${blocks.map(blockOf)}</section>\n`,
  );
  const page = markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${STYLE}</style>
</head>
<body>
<header><h1>${title}</h1><p>${subtitle}</p></header>
<main>
${body}</main>
</body>
</html>
`;
  return Buffer.from(page.source);
}

function blockOf(block: Block): Markup {
  switch (block.kind) {
    case 'text':
      return markup`<p class="${block.tone ?? ''}">${block.text}</p>\n`;
    case 'figures': {
      const figures = block.figures.map(({ label, value }) => markup`<div><dt>${label}</dt><dd>${value}</dd></div>`);
      return markup`<dl class="figures">${figures}</dl>\n`;
    }
    case 'terms':
      return markup`<dl class="terms">${block.terms.map(([term, value]) => markup`<dt>${term}</dt><dd>${value}</dd>`)}</dl>\n`;
    case 'code':
      return markup`<pre>${block.lines.join('\n')}</pre>\n`;
    case 'table':
      return tableOf(block);
    case 'map':
      return mapOf(block);
  }
}

function tableOf({ title, columns, rows, printed }: Table): Markup {
  if (printed === 0) return markup``;
  const classes = columns.map(({ format }, k) => {
    if (format !== 'year' && rows.some((row) => typeof row[k] === 'number')) return 'number';
    return rows.every((row) => String(row[k]).length <= UNBROKEN) ? 'name' : '';
  });
  const head = columns.map(({ heading }, k) => markup`<th class="${classes[k]}">${heading}</th>`);
  const body = rows.slice(0, printed).map((row) => {
    const cells = row.map((cell, k) => markup`<td class="${classes[k]}">${textOf(cell, columns[k].format)}</td>`);
    return markup`<tr>${cells}</tr>\n`;
  });
  const more =
    rows.length > printed && `These are the first ${printed} of ${formatCount(rows.length)}. The workbook has all.`;
  return markup`<h3>${title}</h3>
<div class="scroll${body.length <= KEPT_TOGETHER && ' short'}" tabindex="0"><table><thead><tr>${head}</tr></thead><tbody>\n${body}</tbody></table>
${more && markup`<p class="more">${more}</p>\n`}</div>\n`;
}

function textOf(cell: Cell, format: Table['columns'][number]['format']): string {
  if (typeof cell !== 'number') return cell ?? '–';
  if (format === 'year') return String(cell);
  if (format === undefined) return formatNumber(cell, 2);
  const [value, decimals, unit] = format === 'percent' ? [100 * cell, 1, '%'] : [cell, format, ''];
  return value.toLocaleString('en', { minimumFractionDigits: decimals, maximumFractionDigits: decimals }) + unit;
}

function mapOf(map: NetworkMap): Markup {
  const legend = map.legend.map(
    ([label, colour, shape]) => markup`<li><span class="${shape}" style="color: ${colour}"></span>${label}</li>`,
  );
  return markup`<figure><figcaption>${map.title}</figcaption>${svgOf(map)}<ul class="legend">${legend}</ul></figure>\n`;
}
