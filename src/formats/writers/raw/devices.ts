import type { Converter, Link } from '../../../grid/devices.js';
import { type Fields, plain, quote } from '../../psse/editor.js';
import { SHUNT_BLOCKS, SHUNT_MODE } from '../../psse/shunts.js';
import { VSC_TYPE } from '../../psse/vsc.js';
import { changedFields, differs } from '../case-change.js';
import { note } from '../stand-ins.js';
import type { RawExport } from './export.js';
import { NO_POWER_LIMIT } from './generators.js';

/** A link knows only its two ends, so its line loses next to nothing, and one converter all the rest. */
const DC_LINE = { kv: 500, ohms: 1e-4 };
const MOST_STEPS_IN_BLOCK = 9;

/** A link that the file lacks, or that has another schedule, is written as a VSC line. */
export function writeLinks({ editor, draft, before, after, numbers, terminals, notes }: RawExport): void {
  const endOf = ({ bus, regulating, qMvar, vsetPu, regulatedBus, qminMvar, qmaxMvar }: Converter): Fields => ({
    ...{ IBUS: numbers[bus], MODE: 1, ACSET: vsetPu, REMOT: regulatedBus === null ? 0 : numbers[regulatedBus] },
    MAXQ: regulating ? (qmaxMvar ?? NO_POWER_LIMIT) : qMvar,
    MINQ: regulating ? (qminMvar ?? -NO_POWER_LIMIT) : qMvar,
  });
  const isSame = (a: Link, b: Link): boolean =>
    [
      [a.from, b.from],
      [a.to, b.to],
    ].every(([x, y]) => !differs(x.pMw, y.pMw) && Object.keys(changedFields(endOf(x), endOf(y))).length === 0);
  const names = new Names(before.links);
  const written = (after.links ?? []).filter((link, position) => {
    const earlier = before.links?.at(position);
    const stays = earlier && isSame(earlier, link) && (earlier.inService || !link.inService);
    // Both kinds of line have MDC as their second field.
    if (earlier?.inService && !(stays && link.inService))
      editor.set(editor.recordAt('vscDc', draft.links.list[position].origin.row!), { MDC: 0 });
    return !stays;
  });
  for (const { key, inService, from, to } of written) {
    const name = names.next(key);
    const lossKw = 1000 * (-from.pMw - to.pMw - DC_LINE.ohms * (from.pMw / DC_LINE.kv) ** 2);
    const losses = { ALOSS: Math.abs(lossKw) < 10 && !differs(-from.pMw, to.pMw) ? 0 : lossKw };
    editor.add(
      'vscDc',
      editor.record('vscDc', { NAME: name, MDC: Number(inService), RDC: DC_LINE.ohms }),
      editor.record('vscConverter', { ...endOf(from), TYPE: VSC_TYPE.power, DCSET: from.pMw }),
      editor.record('vscConverter', {
        ...endOf(to),
        TYPE: VSC_TYPE.voltage,
        DCSET: DC_LINE.kv,
        ...losses,
        MINLOSS: Math.min(0, losses.ALOSS),
      }),
    );
    terminals.add('V', [numbers[from.bus], numbers[to.bus]], name);
  }
  note(
    notes,
    `These HVDC links are written as VSC lines of ${DC_LINE.kv} kV, with their losses at one end`,
    written.map(({ key }) => key),
  );
}

export function writeCompensators({ editor, before, after, numbers }: RawExport): void {
  const names = new Names(before.compensators);
  for (const { key, bus, inService, vsetPu, regulatedBus, maxMvar } of after.compensators?.slice(
    before.compensators?.length ?? 0,
  ) ?? []) {
    const fields = { NAME: names.next(key), I: numbers[bus], MODE: Number(inService), VSET: vsetPu, SHMX: maxMvar };
    editor.add(
      'facts',
      editor.record('facts', { ...fields, REMOT: regulatedBus === null ? 0 : numbers[regulatedBus] }),
    );
  }
}

export function writeSwitchedShunts({ editor, draft, before, after, numbers, shunts, notes }: RawExport): void {
  const equipped = new Set([...editor.file.records('switchedShunt')].map((record) => record.bus('I')));
  const fixed: string[] = [];
  after.switchedShunts?.forEach((shunt, position) => {
    const { bus, initialMvar } = shunt;
    const earlier = before.switchedShunts?.at(position);
    const blocks = earlier ? [] : blocksOf(shunt.stepsMvar);
    if (!earlier && (equipped.has(bus) || blocks.length > SHUNT_BLOCKS)) return void fixed.push(shunt.key);
    shunts[bus].mvar -= initialMvar - (earlier?.initialMvar ?? 0);
    if (earlier) {
      const record = editor.recordAt('switchedShunt', draft.switchedShunts.list[position].origin.row!);
      return editor.set(record, changedFields({ BINIT: earlier.initialMvar }, { BINIT: initialMvar }));
    }
    equipped.add(bus);
    const fields: Fields = {
      ...{ I: numbers[bus], MODSW: SHUNT_MODE[shunt.continuous ? 'continuous' : 'discrete'], BINIT: initialMvar },
      ...{
        VSWHI: shunt.vmaxPu,
        VSWLO: shunt.vminPu,
        SWREM: shunt.regulatedBus === bus ? 0 : numbers[shunt.regulatedBus],
      },
    };
    blocks.forEach(([count, mvar], index) =>
      Object.assign(fields, { [`N${index + 1}`]: count, [`B${index + 1}`]: mvar }),
    );
    editor.add('switchedShunt', editor.record('switchedShunt', fields, `B${Math.max(1, blocks.length)}`));
  });
  note(notes, 'RAW has one switched shunt at a bus, of eight blocks, so these are fixed shunts here', fixed);
}

/** Runs of equal steps away from 0: the reactors, then the capacitors. */
function blocksOf(stepsMvar: number[]): [count: number, mvar: number][] {
  const blocks: [number, number][] = [];
  for (const side of [stepsMvar.filter((mvar) => mvar < 0).reverse(), stepsMvar.filter((mvar) => mvar > 0)]) {
    side.forEach((mvar, index) => {
      const [step, last] = [Number((mvar - (side[index - 1] ?? 0)).toFixed(9)), blocks.at(-1)];
      if (last?.[1] === step && last[0] < MOST_STEPS_IN_BLOCK) last[0]++;
      else blocks.push([1, step]);
    });
  }
  return blocks;
}

/** Hands out names of twelve characters that no other device of a kind has. */
class Names {
  private readonly taken: Set<string>;

  constructor(devices: { key: string }[] = []) {
    this.taken = new Set(devices.map(({ key }) => key));
  }

  next(key: string): string {
    let name = plain(key, 12).trim();
    for (let count = 2; this.taken.has(name); count++) name = `${plain(key, 11 - String(count).length)}~${count}`;
    this.taken.add(name);
    return quote(name);
  }
}
