import { WRITERS, type WrittenFile } from '../formats/write.js';
import type { ReportDocument } from './document.js';
import { formatTime, type ReportFacts } from './facts.js';
import { writeHtml } from './html.js';
import { mapsOf } from './maps.js';
import { alternatives } from './sections/alternatives.js';
import { assumptions, dataSources } from './sections/assumptions.js';
import { margins } from './sections/margins.js';
import { need } from './sections/need.js';
import { plan } from './sections/plan.js';
import { remaining } from './sections/remaining.js';
import { reproduction } from './sections/reproduction.js';
import { summary } from './sections/summary.js';
import { writeWorkbook } from './workbook.js';

export const REPORT_WRITERS = {
  HTML: { write: writeHtml, extension: 'html', contentType: 'text/html; charset=utf-8' },
  XLSX: { ...WRITERS.XLSX, write: writeWorkbook },
};

export type ReportFormat = keyof typeof REPORT_WRITERS;
export const REPORT_FORMATS = Object.keys(REPORT_WRITERS) as ReportFormat[];

function documentOf(facts: ReportFacts): ReportDocument {
  const { run, networkName, solutionId, writtenAt, version } = facts;
  const maps = mapsOf(facts);
  return {
    title: run.name ?? networkName,
    subtitle: `Transmission expansion plan for ${networkName} · solution ${solutionId} · written ${formatTime(writtenAt)} by Gridwright ${version}`,
    sections: [
      ...[summary(facts), need(facts, maps.before), plan(facts, maps.after), margins(facts), remaining(facts)],
      ...[alternatives(facts), assumptions(facts), dataSources(facts), reproduction(facts)],
    ],
  };
}

export async function writeReport(format: ReportFormat, facts: ReportFacts): Promise<WrittenFile> {
  const { write, extension, contentType } = REPORT_WRITERS[format];
  const bytes = await write(documentOf(facts));
  return { bytes, contentType, extension, fileName: `report-${facts.solutionId}.${extension}` };
}
