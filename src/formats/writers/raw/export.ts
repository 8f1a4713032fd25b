import { InputError } from '../../../grid/fault.js';
import type { Draft } from '../../draft/draft.js';
import { quote, type RawEditor } from '../../psse/editor.js';
import type { RawRecord } from '../../psse/file.js';
import type { Built } from '../built.js';
import type { CaseChange } from '../case-change.js';
import type { Terminals } from './terminals.js';

/** What the parts of one RAW export share. */
export interface RawExport extends CaseChange {
  editor: RawEditor;
  /** What the file was read into. Empty if there is none. */
  draft: Draft;
  built: Built;
  terminals: Terminals;
  notes: string[];
  /** By bus: what its fixed shunts must still gain, after all that other records give it. */
  shunts: { mw: number; mvar: number }[];
  /** The star buses that stay within a three-winding record. */
  hidden: Set<number>;
}

/** Hands out the two-character identifiers that are free at a bus, or between buses: 1 to 99, then A0 on. */
export class Identifiers {
  private readonly taken = new Set<string>();
  private readonly counts = new Map<string, number>();

  constructor(records: Iterable<RawRecord>) {
    for (const record of records) {
      const buses = ['I', 'J', 'K'].map((column) => Math.abs(record.number(column, 0)));
      this.taken.add(`${ownerOf(buses)} ${record.identifier(record.layout.has('CKT') ? 'CKT' : 'ID')}`);
    }
  }

  /** In quotes. */
  next(...buses: number[]): string {
    const owner = ownerOf(buses);
    for (let count = (this.counts.get(owner) ?? 0) + 1; ; count++) {
      const id = count < 100 ? String(count) : (count - 100 + parseInt('A0', 36)).toString(36).toUpperCase();
      if (id.length > 2) {
        const message = 'RAW cannot tell more than 1,035 parallel circuits, or generators at one bus, apart.';
        throw new InputError([{ message, field: ['format'] }]);
      }
      this.counts.set(owner, count);
      if (!this.taken.has(`${owner} ${id}`)) return quote(id, 2);
    }
  }
}

function ownerOf(buses: number[]): string {
  return buses
    .filter(Boolean)
    .sort((a, b) => a - b)
    .join('-');
}
