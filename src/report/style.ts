import { COLOURS, FONT_FAMILY } from '../drawing/colours.js';
import { Markup } from './markup.js';

/** For the screen and for paper of any size. */
export const STYLE = new Markup(`
@page { margin: 16mm 15mm; @bottom-right { content: counter(page) " of " counter(pages); font: 8pt ${FONT_FAMILY}; } }
html { color: ${COLOURS.ink}; font: 14px/1.5 ${FONT_FAMILY}; print-color-adjust: exact; overflow-wrap: break-word; }
body { max-width: 920px; margin: 0 auto; padding: 32px 16px; }
header { padding-bottom: 0.6em; border-bottom: 3px solid ${COLOURS.built}; }
h1 { margin: 0; font-size: 2em; line-height: 1.2; }
h2 { margin: 1.5em 0 0.4em; font-size: 1.35em; break-after: avoid; }
h3, figcaption { margin: 1.1em 0 0.3em; font-size: 1em; font-weight: 650; break-after: avoid; }
p { margin: 0.5em 0; white-space: pre-line; break-inside: avoid; }
h2 + p { break-after: avoid; }
header p, .more, dt, th, .legend { color: #52627a; }
.more { font-size: 0.88em; break-before: avoid; }
.good, .bad, .warning { padding: 0.6em 0.9em; border-left: 4px solid; break-inside: avoid; }
.good { border-color: ${COLOURS.built}; background: #e9f6f5; }
.bad { border-color: ${COLOURS.violation}; background: #fdecee; }
.warning { border-color: ${COLOURS.busy}; background: #fdf4dc; }
dd { margin: 0; }
.figures { display: flex; flex-wrap: wrap; gap: 0.7em; margin: 0.9em 0; }
.figures div { flex: 1 1 9em; padding: 0.6em 0.9em; border: 1px solid #d5dce7; border-radius: 6px; }
.figures dt { font-size: 0.88em; }
.figures dd { font-size: 1.45em; font-weight: 650; }
.terms { display: grid; grid-template-columns: minmax(7em, 1fr) minmax(0, 3fr); gap: 0.2em 1em; }
.scroll { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-size: 0.9em; }
th { border-bottom: 1.5px solid #aab6c7; font-weight: 600; vertical-align: bottom; }
td { border-bottom: 1px solid #e1e6ee; vertical-align: top; }
th, td { padding: 0.3em 0.55em; text-align: left; }
.number { font-variant-numeric: tabular-nums; text-align: right; }
.number + :not(.number) { padding-left: 1.2em; }
.short { break-inside: avoid; }
td.number, td.name { white-space: nowrap; }
tr, figure, .terms > * { break-inside: avoid; }
figure { margin: 0; }
svg { display: block; box-sizing: border-box; width: 100%; border: 1px solid #e1e6ee; border-radius: 6px; }
.legend { display: flex; flex-wrap: wrap; gap: 0 1.2em; margin: 0.4em 0; padding: 0; font-size: 0.88em; list-style: none; }
.legend span { display: inline-block; width: 18px; margin-right: 0.4em; border: 1.5px solid; border-radius: 9px; vertical-align: middle; }
.legend .band { border-width: 5px; width: 10px; }
.legend .hollow { height: 8px; }
.legend .dashed { border-style: dashed none none; border-radius: 0; }
pre { padding: 0.6em 0.9em; background: #f3f5f9; font-size: 0.82em; white-space: pre-wrap; overflow-wrap: anywhere; }
@media print { html { font-size: 9.5pt; } body { max-width: none; padding: 0; } .scroll { overflow: visible; } }
`);
