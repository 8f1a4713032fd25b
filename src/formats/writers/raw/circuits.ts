import { corridorAt, type TapChanger } from '../../../grid/devices.js';
import { BASE_MVA, type Corridor, isUsable } from '../../../grid/network.js';
import type { CaseRecord } from '../../cases/circuits.js';
import { type Fields, quote } from '../../psse/editor.js';
import { splitFields } from '../../psse/fields.js';
import type { RawRecord } from '../../psse/file.js';
import { ONE_WINDING_OUT, type Transformer, transformersOf } from '../../psse/transformers.js';
import { changedFields, differs } from '../case-change.js';
import { note } from '../stand-ins.js';
import { Identifiers, type RawExport } from './export.js';
import { branchFieldsOf, NewCircuits, ratingsOf } from './new-circuits.js';

/** A copy must not repeat a name, and the power flow gave it none of its twin's shunts. */
const NOT_COPIED = ['NAME', 'GI', 'BI', 'GJ', 'BJ', 'MAG1', 'MAG2'];

/**
 * Brings a file's branches and transformers up to date, and copies them for the circuits that a corridor gains. A
 * record that cannot say what its corridor has become goes out of service, and new ones take its place.
 */
export class CircuitWriter {
  /** These two are by the line of a record, or of a transformer's winding. */
  private readonly branches = new Map<number, RawRecord>();
  private readonly transformers = new Map<number, Transformer>();
  private readonly changers: Map<number, TapChanger>;
  private readonly ids: Identifiers;
  private readonly fresh: NewCircuits;

  constructor(
    private readonly raw: RawExport,
    private readonly knownTransformers: Set<number>,
  ) {
    const { file } = raw.editor;
    for (const record of [...file.records('branch'), ...file.records('switch')])
      this.branches.set(record.line.number, record);
    for (const transformer of transformersOf(file)) {
      for (const { record } of transformer.windings) this.transformers.set(record.line.number, transformer);
    }
    this.changers = new Map(raw.after.tapChangers?.map((changer) => [changer.corridor, changer]));
    this.ids = new Identifiers([...this.branches.values(), ...[...this.transformers.values()].map(({ head }) => head)]);
    this.fresh = new NewCircuits(raw, this.ids);
  }

  write(): void {
    const { before, after, notes } = this.raw;
    const legs = new Map<Transformer, number[]>();
    const others: number[] = [];
    for (const position of after.corridors.keys()) {
      const transformer = this.transformers.get(this.recordsOf(position)[0]?.at);
      if (transformer?.windings.length === 3) legs.set(transformer, [...(legs.get(transformer) ?? []), position]);
      else others.push(position);
    }
    for (const position of others) this.writeCorridor(position);

    const used = this.busesInUse(others);
    const parted = [...legs].filter(
      ([transformer, positions]) => !this.writeThreeWindings(transformer, positions, used),
    );
    const stars = parted.map(([, [leg]]) => after.buses[before.corridors[leg].toBus].key);
    note(
      notes,
      'Three-winding transformers whose legs now differ are out of service, and written as two-winding ones to these buses',
      stars,
    );
    this.noteSections();
  }

  private recordsOf(position: number): CaseRecord[] {
    return this.raw.draft.corridors.list[position]?.records ?? [];
  }

  private writeCorridor(position: number): void {
    const { raw } = this;
    const [earlier, corridor] = [raw.before.corridors[position], raw.after.corridors[position]];
    const records = this.recordsOf(position);
    const fits = records.length > 0 && records.every(({ at }) => this.fits(at, earlier, corridor));
    records.forEach((record, index) => {
      const stays = fits && index < corridor.circuits;
      const [branch, transformer] = [this.branches.get(record.at), this.transformers.get(record.at)];
      if (stays && branch)
        raw.editor.set(branch, changedFields(branchFieldsOf(raw, earlier), branchFieldsOf(raw, corridor)));
      else if (stays) this.changeTwoWindings(transformer!, position);
      else if (earlier.inService) raw.editor.set(branch ?? transformer!.head, { ST: 0, STAT: 0 });
      this.moveShunts(record, isUsable(raw.before, earlier), stays && isUsable(raw.after, corridor));
    });
    if (!fits) return this.addNew(position);
    for (let circuit = records.length; circuit < corridor.circuits; circuit++) this.copy(records[0].at);
  }

  private fits(line: number, earlier: Corridor, { fromBus, toBus, rPu, bPu, tap, shiftDeg }: Corridor): boolean {
    const branch = this.branches.get(line);
    if (fromBus !== earlier.fromBus || toBus !== earlier.toBus) return false;
    return branch ? tap === 1 && shiftDeg === 0 && (branch.layout.has('R') || (!rPu && !bPu)) : bPu === 0;
  }

  private changeTwoWindings({ head, impedances, windings }: Transformer, position: number): void {
    const { editor, before, after } = this.raw;
    const [earlier, corridor] = [before.corridors[position], after.corridors[position]];
    if (earlier.inService !== corridor.inService) editor.set(head, { STAT: Number(corridor.inService) });
    this.changeWinding(windings[0], position);
    if (this.keepsImpedance(windings[0].record, position)) return;
    const scale = editor.file.baseMva / BASE_MVA / windings[1].ratio ** 2;
    editor.set(head, { CZ: 1 });
    editor.set(impedances, { 'R1-2': corridor.rPu * scale, 'X1-2': corridor.xPu * scale });
    if (windings[0].record.number('TAB', 0) !== 0) editor.set(windings[0].record, { TAB: 0 });
  }

  private changeWinding({ record, ratio, unit }: Transformer['windings'][number], position: number): void {
    const { editor, before, after } = this.raw;
    const earlier = before.corridors[position];
    const fieldsOf = (corridor: Corridor): Fields => ({
      WINDV: (ratio / unit) * (corridor.tap / earlier.tap),
      ANG: corridor.shiftDeg,
      ...ratingsOf(corridor),
    });
    editor.set(record, changedFields(fieldsOf(earlier), fieldsOf(after.corridors[position])));
  }

  /** Whether the file's impedance, with any correction for the new tap, is the corridor's. */
  private keepsImpedance(winding: RawRecord, position: number): boolean {
    const [earlier, corridor] = [this.raw.before.corridors[position], this.raw.after.corridors[position]];
    const changer = this.changers.get(position);
    const hasMoved = differs(earlier.tap, corridor.tap) || differs(earlier.shiftDeg, corridor.shiftDeg);
    if (hasMoved && winding.number('TAB', 0) !== 0 && !changer?.correction.length) return false;
    const expected = changer
      ? corridorAt(earlier, changer, changer.regulates === 'MW' ? corridor.shiftDeg : corridor.tap)
      : earlier;
    return !differs(expected.rPu, corridor.rPu) && !differs(expected.xPu, corridor.xPu);
  }

  /** False where it takes a star bus of its own: unless all legs gain alike, and nothing else is at the star. */
  private writeThreeWindings({ head, windings }: Transformer, legs: number[], used: Set<number>): boolean {
    const { editor, before, after, hidden } = this.raw;
    const star = before.corridors[legs[0]].toBus;
    const { circuits } = after.corridors[legs[0]];
    const fits = legs.every((leg, index) => {
      const { record } = windings[index];
      const corridor = after.corridors[leg];
      return (
        corridor.circuits === circuits &&
        this.fits(record.line.number, before.corridors[leg], corridor) &&
        this.keepsImpedance(record, leg)
      );
    });
    const stays = fits && circuits > 0 && !used.has(star);
    const [was, is] = [before, after].map((network) => {
      const out = legs.map(
        (leg) => !network.corridors[leg].inService || (before.buses[star].inService && !network.buses[star].inService),
      );
      return [1, ONE_WINDING_OUT[out.indexOf(true)], 0, 0][out.filter(Boolean).length];
    });
    const status = stays ? is : 0;
    if (status !== was) editor.set(head, { STAT: status });
    const isFed = status !== 0 && status !== ONE_WINDING_OUT[0] && after.buses[windings[0].bus].inService;
    this.moveShunts(this.recordsOf(legs[0])[0], isUsable(before, before.corridors[legs[0]]), isFed);
    if (!stays) {
      for (const leg of legs) this.addNew(leg);
      return false;
    }
    hidden.add(star);
    legs.forEach((leg, index) => this.changeWinding(windings[index], leg));
    for (let circuit = 1; circuit < circuits; circuit++) this.copy(windings[0].record.line.number);
    return true;
  }

  /** The buses that have something on them beside the legs of three-winding transformers. */
  private busesInUse(corridors: number[]): Set<number> {
    const { after } = this.raw;
    const built = corridors.map((position) => after.corridors[position]).filter(({ circuits }) => circuits > 0);
    const ends = after.links?.flatMap(({ from, to }) => [from, to]) ?? [];
    return new Set([
      ...built.flatMap(({ fromBus, toBus }) => [fromBus, toBus]),
      ...[...after.generators, ...ends].map(({ bus }) => bus),
      ...after.buses.flatMap(({ pdMw, qdMvar, gsMw, bsMvar }, bus) => (pdMw || qdMvar || gsMw || bsMvar ? bus : [])),
    ]);
  }

  /** The network keeps a branch's shunts at its buses, whatever its status, so fixed shunts make up for a change. */
  private moveShunts({ shunts = [] }: CaseRecord, was: boolean, is: boolean): void {
    for (const { bus, mw, mvar } of shunts) {
      this.raw.shunts[bus].mw += (Number(was) - Number(is)) * mw;
      this.raw.shunts[bus].mvar += (Number(was) - Number(is)) * mvar;
    }
  }

  private addNew(position: number): void {
    this.fresh.add(
      this.raw.after.corridors[position],
      this.knownTransformers.has(position),
      this.changers.get(position),
    );
  }

  private copy(line: number): void {
    const { editor, terminals } = this.raw;
    const transformer = this.transformers.get(line);
    const head = transformer?.head ?? this.branches.get(line)!;
    const buses = ['I', 'J', 'K'].map((column) => Math.abs(head.number(column, 0))).filter(Boolean);
    const id = this.ids.next(...buses);
    const fields: Fields = { CKT: id };
    for (const field of NOT_COPIED) {
      if (field === 'NAME' ? head.text(field) : head.number(field, 0)) fields[field] = field === 'NAME' ? quote('') : 0;
    }
    const rest = transformer ? [transformer.impedances, ...transformer.windings.map(({ record }) => record)] : [];
    const section = transformer ? 'transformer' : head.layout.has('R') ? 'branch' : 'switch';
    editor.add(section, editor.changed(head, fields), ...rest.map((record) => editor.changed(record, {})));
    terminals.add(transformer ? (buses.length === 3 ? '3' : '2') : 'B', buses, id);
  }

  /** PSS/E allows only two branches at a bus within a multi-section line. */
  private noteSections(): void {
    const { editor, before, after, notes } = this.raw;
    const inner = new Set(
      editor.file
        .lines('multiSection')
        .flatMap(({ text }) => splitFields(text).fields.slice(editor.file.version > 30 ? 4 : 3)),
    );
    const gaining = after.corridors.filter(
      ({ circuits, fromBus, toBus }, position) =>
        circuits > (before.corridors.at(position)?.circuits ?? 0) &&
        [fromBus, toBus].some((bus) => inner.has(after.buses[bus].key)),
    );
    note(
      notes,
      'These corridors gain circuits within a multi-section line, whose grouping must be redone',
      gaining.map(({ key }) => key),
    );
  }
}
