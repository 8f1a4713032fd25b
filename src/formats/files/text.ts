import { analyse } from 'chardet';
import iconv from 'iconv-lite';
import { isUtf8 } from 'node:buffer';
import { quoted, type Report } from '../report.js';

const BYTE_ORDER_MARKS = { fffe0000: 'utf-32le', '0000feff': 'utf-32be', fffe: 'utf-16le', feff: 'utf-16be' };
const SAMPLE_BYTES = 65_536;

/** A file's text, with every line ended by \n. Null, with a problem, if the file is not text. */
export function decodeText(file: string, bytes: Uint8Array, report: Report): string | null {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const unicode = unicodeEncodingOf(buffer);
  const encoding = unicode ?? encodingOf(buffer);
  // DOS programs end a file with Ctrl-Z.
  const text = iconv
    .decode(buffer.at(-1) === 0x1a && !unicode?.endsWith('e') ? buffer.subarray(0, -1) : buffer, encoding)
    .replace(/^\uFEFF+/, '')
    .replace(/\r\r?\n|\r/g, '\n');
  if (text.includes('\0')) {
    report.problem({ file }, 'This is not a text file, a workbook or a zip archive. It may be damaged.');
    return null;
  }
  if (!unicode && encoding === 'utf-8') {
    const row = text.slice(0, text.indexOf('\uFFFD')).split('\n').length;
    report.warn({ file, row }, 'Some bytes are not UTF-8 like the rest of the file, and were read as \uFFFD.');
  } else if (!unicode) {
    const sample = /[\p{L}\d]{0,20}[^\0-\x7f][\p{L}\d]{0,20}/u.exec(text)?.[0] ?? '';
    const advice = `If ${quoted(sample)} looks wrong, save it as UTF-8.`;
    report.warn({ file }, `The file is not UTF-8, and was read as ${encoding}. ${advice}`);
  }
  return text;
}

export function encodingOf(buffer: Buffer): string {
  return unicodeEncodingOf(buffer) ?? (isMostlyUtf8(buffer) ? 'utf-8' : guessCodePage(buffer));
}

function unicodeEncodingOf(buffer: Buffer): string | null {
  const start = buffer.toString('hex', 0, 4);
  const marked = Object.entries(BYTE_ORDER_MARKS).find(([mark]) => start.startsWith(mark));
  if (marked) return marked[1];
  // Without a mark, UTF-16 shows in the zero that accompanies each ASCII character.
  const sample = buffer.subarray(0, SAMPLE_BYTES);
  const zeros = [0, 0];
  sample.forEach((byte, index) => (zeros[index % 2] += Number(byte === 0)));
  if (Math.abs(zeros[0] - zeros[1]) > sample.length / 4) return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
  return isUtf8(buffer) ? 'utf-8' : null;
}

function isMostlyUtf8(buffer: Buffer): boolean {
  const text = buffer.toString('utf8', 0, 16 * SAMPLE_BYTES);
  return (
    buffer.toString('hex', 0, 3) === 'efbbbf' ||
    (text.match(/[^\0-\x7f\uFFFD]/g)?.length ?? 0) > 2 * (text.match(/\uFFFD/g)?.length ?? 0)
  );
}

/** Accents stand alone among ASCII letters. Only where other characters come in runs is it another script. */
function guessCodePage(buffer: Buffer): string {
  const words = buffer.toString('latin1').match(/[\x80-\xff][@-~\x80-\xff]{0,100}/g) ?? [];
  const inRuns = words.filter((word) => /[\x80-\xff]{3}|([\x80-\xff][@-~]){3}/.test(word));
  const highBytes = (list: string[]): number => list.join('').replace(/[@-~]/g, '').length;
  if (highBytes(inRuns) * 2 <= highBytes(words)) return 'windows-1252';
  const sample = Buffer.from(words.slice(0, 2000).join(' '), 'latin1');
  const readable = (name: string): boolean =>
    !/^(UTF|ASCII|ISO-8859-[129]$|windows-125[0247])/.test(name) &&
    iconv.encodingExists(name) &&
    !iconv.decode(sample, name).includes('\uFFFD');
  return analyse(sample).find(({ name }) => readable(name))?.name ?? (readable('GB18030') ? 'GB18030' : 'windows-1252');
}

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eEdD][+-]?\d+)?$/;

/** A plain decimal number, in which Fortran's D may stand for E. Null for anything else. */
export function parseDecimal(text: string): number | null {
  if (!DECIMAL.test(text)) return null;
  const value = Number(text);
  return Number.isNaN(value) ? Number(text.replace(/d/i, 'e')) : value;
}
