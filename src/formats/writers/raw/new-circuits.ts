import { correctionAt, type TapChanger } from '../../../grid/devices.js';
import { BASE_MVA, type Corridor, isUsable } from '../../../grid/network.js';
import { numberText } from '../../cases/numbers.js';
import type { Fields } from '../../psse/editor.js';
import { CONTROL_MODES } from '../../psse/tap-changers.js';
import { placeOf } from './buses.js';
import type { Identifiers, RawExport } from './export.js';

export function ratingsOf({ ratingMva, emergencyRatingMva }: Corridor): Fields {
  return { RATEA: ratingMva ?? 0, RATEB: emergencyRatingMva ?? 0 };
}

export function branchFieldsOf({ editor }: RawExport, corridor: Corridor): Fields {
  const toFileBase = editor.file.baseMva / BASE_MVA;
  const impedance = { R: corridor.rPu * toFileBase, X: corridor.xPu * toFileBase, B: corridor.bPu / toFileBase };
  return { ...impedance, ...ratingsOf(corridor), ST: Number(corridor.inService), LEN: corridor.lengthKm ?? 0 };
}

/** Writes the circuits that have no record to copy. */
export class NewCircuits {
  private lastTable: number;

  constructor(
    private readonly raw: RawExport,
    private readonly ids: Identifiers,
  ) {
    const numbers = raw.editor.file
      .lines('correction')
      .map(({ text }) => Number(/^\s*(\d+)[\s,]/.exec(text)?.[1] ?? 0));
    this.lastTable = numbers.reduce((most, number) => Math.max(most, number), 0);
  }

  add(corridor: Corridor, isKnownTransformer: boolean, changer?: TapChanger): void {
    const { raw } = this;
    const { editor, after, numbers, terminals, shunts } = raw;
    const { fromBus, toBus, bPu, tap, shiftDeg, circuits } = corridor;
    if (circuits === 0) return;
    const [fromKv, toKv] = [fromBus, toBus].map((bus) => after.buses[bus].baseKv);
    const joinsLevels = bPu === 0 && fromKv !== null && toKv !== null && fromKv !== toKv;
    const windings =
      (isKnownTransformer || changer || tap !== 1 || shiftDeg !== 0 || joinsLevels) &&
      this.windingsOf(corridor, changer);
    const ends = [numbers[fromBus], numbers[toBus]];
    for (let circuit = 0; circuit < circuits; circuit++) {
      const id = this.ids.next(...ends);
      const head = { ...placeOf(raw, fromBus), J: ends[1], CKT: id, STAT: Number(corridor.inService) };
      terminals.add(windings ? '2' : 'B', ends, id);
      if (windings) editor.add('transformer', editor.record('transformer', head), ...windings);
      else editor.add('branch', editor.record('branch', { ...head, ...branchFieldsOf(raw, corridor) }));
    }
    // A RAW transformer has no charging, so the buses take it.
    if (!windings || !isUsable(after, corridor)) return;
    shunts[fromBus].mvar += (circuits * BASE_MVA * bPu) / 2 / tap ** 2;
    shunts[toBus].mvar += (circuits * BASE_MVA * bPu) / 2;
  }

  /** The three lines of a transformer after its first. */
  private windingsOf(corridor: Corridor, changer?: TapChanger): string[] {
    const { editor, numbers } = this.raw;
    const { baseMva } = editor.file;
    const { tap, shiftDeg } = corridor;
    const scale =
      baseMva / BASE_MVA / correctionAt(changer?.correction ?? [], changer?.regulates === 'MW' ? shiftDeg : tap);
    const impedance = { 'R1-2': corridor.rPu * scale, 'X1-2': corridor.xPu * scale, 'SBASE1-2': baseMva.toFixed(1) };
    const control = changer && {
      ...{
        COD: CONTROL_MODES.indexOf(changer.regulates) + 1,
        CONT: changer.regulatedBus === null ? 0 : numbers[changer.regulatedBus],
      },
      ...{ RMA: changer.highest, RMI: changer.lowest, VMA: changer.max, VMI: changer.min },
      ...{ NTP: changer.positions || 9999, TAB: this.addTable(changer.correction) },
    };
    return [
      editor.record('impedances', impedance, 'SBASE1-2'),
      editor.record('winding', { WINDV: tap, ANG: shiftDeg, ...ratingsOf(corridor), ...control }),
      '1.0, 0.0',
    ];
  }

  /** Returns its number, or 0 for none. From version 34 factors are complex, six points make a line, and zeros end it. */
  private addTable(correction: TapChanger['correction']): number {
    if (correction.length === 0) return 0;
    const { editor } = this.raw;
    const points = correction.map((point) => point.map(numberText).join(', '));
    const number = ++this.lastTable;
    if (editor.file.version < 34) editor.add('correction', [number, ...points].join(', '));
    else {
      const all = [...points, '0.0, 0.0'].map((point) => `${point}, 0.0`);
      for (let at = 0; at < all.length; at += 6)
        editor.add('correction', [...(at ? [] : [number]), ...all.slice(at, at + 6)].join(', '));
    }
    return number;
  }
}
