import iconv from 'iconv-lite';
import { isAscii } from 'node:buffer';
import { makeBus, makeCorridor, makeGenerator, type Network } from '../../grid/network.js';
import { caseFormatOf } from '../cases/formats.js';
import { checkElements } from '../draft/checks.js';
import { devicesOf } from '../draft/devices.js';
import { Draft } from '../draft/draft.js';
import { chooseReferenceBuses } from '../draft/references.js';
import { decodeText, encodingOf } from '../files/text.js';
import { ImportError, Report } from '../report.js';
import type { SolvedPlan } from './expansion.js';

/** The case file that a network began as, read again by itself. Tables only ever add elements after its own. */
export interface Original {
  format: string;
  bytes: Buffer;
  text: string;
  /** Says which record each element came from. */
  draft: Draft;
  network: Network;
}

export interface EncodedText {
  bytes: Uint8Array;
  encoding: string;
}

/** Null without a file, and with a note if the file does not give the network's first elements. */
export function originalOf({ caseFile, network: whole }: SolvedPlan, notes: string[]): Original | null {
  if (!caseFile) return null;
  const draft = new Draft(new Report());
  const text = decodeText(caseFile.name, caseFile.bytes, draft.report) ?? '';
  const format = caseFormatOf(caseFile.name, text);
  try {
    format?.read(caseFile.name, text, draft);
    // What the checks refuse here, tables have mended.
    checkElements(draft);
    const network: Network = {
      buses: draft.buses.list.map(makeBus),
      generators: draft.generators.list.map(makeGenerator),
      corridors: draft.corridors.list.map(makeCorridor),
      ...devicesOf(draft),
    };
    const fits = (['buses', 'generators', 'corridors', 'links', 'compensators', 'switchedShunts'] as const).every(
      (kind) => (network[kind] ?? []).every(({ key }, position) => whole[kind]?.[position]?.key === key),
    );
    if (format && fits && network.buses.length > 0) {
      if (network.generators.some(({ inService }) => inService)) chooseReferenceBuses(network, draft);
      return { format: format.name, bytes: Buffer.from(caseFile.bytes), text, draft, network };
    }
  } catch (error) {
    if (!(error instanceof ImportError)) throw error;
  }
  notes.push(`${caseFile.name} does not match the network, so this file holds only what is modelled.`);
  return null;
}

/** Text in the encoding and with the line ends of the original, or else in the format's usual ones. */
export function encodeLike(
  original: Original | null,
  text: string,
  usual: { encoding: string; lineEnd: string },
): EncodedText {
  const encoding =
    original && !(isAscii(original.bytes) && !original.bytes.includes(0)) ? encodingOf(original.bytes) : usual.encoding;
  const start = original && iconv.decode(original.bytes.subarray(0, 4096), encoding, { stripBOM: false });
  const lineEnd = /\r?\n/.exec(start ?? '')?.[0] ?? usual.lineEnd;
  const mark = start?.startsWith('\uFEFF') ? '\uFEFF' : '';
  return { bytes: iconv.encode(mark + text.replaceAll('\n', lineEnd), encoding, { addBOM: false }), encoding };
}
