import { type Converter, makeConverter } from '../../grid/devices.js';
import type { RawFile, RawRecord } from './file.js';
import { mvarPerMwOf, remoteBusOf } from './regulation.js';

/** What a converter holds on its DC side. */
export const VSC_TYPE = { out: 0, voltage: 1, power: 2 } as const;
const HOLDS_AC_VOLTAGE = 1;
const MOST_ROUNDS = 200;

export function readVscLines(raw: RawFile): void {
  const { links, compensators, report } = raw.draft;
  for (const [head, ...ends] of raw.dcLines('vscDc', 'vscConverter')) {
    const key = links.freeKey(head.text('NAME') || 'vsc');
    const types = ends.map((end) => end.code('TYPE', VSC_TYPE.out, VSC_TYPE.power));
    const isOn = head.code('MDC', 0, 1, 1) === 1;
    const inService = isOn && !types.includes(VSC_TYPE.out);
    const ordering = types.indexOf(VSC_TYPE.power);
    const isPaired = ordering >= 0 && types.includes(VSC_TYPE.voltage);
    const powers = isPaired ? powersOf(head, ends[ordering], ends[1 - ordering]) : null;
    if (inService && !isPaired)
      ends[1].refuse('TYPE', 'One converter must hold the DC voltage, and the other the power.');
    else if (inService && !powers) ends[ordering].refuse('DCSET', 'The line cannot carry this at its DC voltage.');
    const [from, to] = ends.map((end, index) => converterOf(raw, end, powers?.[Number(index !== ordering)] ?? 0, key));
    links.add({ origin: head.origin({}), key, inService, from, to });

    const alone = isOn && !inService && [from, to][types.findIndex((type) => type > VSC_TYPE.out)];
    if (!alone || !alone.regulating) continue;
    const { bus, vsetPu, regulatedBus, qminMvar, qmaxMvar } = alone;
    const range = { minMvar: qminMvar!, maxMvar: qmaxMvar!, kind: 'STATCOM' } as const;
    const origin = head.origin({});
    compensators.add({ origin, key: compensators.freeKey(key), bus, inService: true, vsetPu, regulatedBus, ...range });
    report.warn(head.place(), 'These HVDC lines have one converter in service, which became a STATCOM', key);
  }
}

/** What the converter that holds the power injects, and then the other. Null if the line cannot carry the order. */
function powersOf(head: RawRecord, ordering: RawRecord, holding: RawRecord): [number, number] | null {
  const [ohms, mw, kv] = [head.finite('RDC', 0), ordering.finite('DCSET', 0), holding.finite('DCSET', 0)];
  const [orderingLoss, holdingLoss] = [ordering, holding].map((end) => {
    const [constant, perAmpere, least] = ['ALOSS', 'BLOSS', 'MINLOSS'].map((column) => end.finite(column, 0));
    return (kiloamperes: number): number => Math.max(constant / 1000 + perAmpere * Math.abs(kiloamperes), least / 1000);
  });
  // The current flows towards the converter that holds the power.
  for (let round = 0, current = 0; round < MOST_ROUNDS && kv - ohms * current > 0; round++) {
    const next = (mw + orderingLoss(current)) / (kv - ohms * current);
    if (Math.abs(next - current) < 1e-13) return [mw, 0 - kv * current - holdingLoss(current)];
    current = next;
  }
  return null;
}

function converterOf(raw: RawFile, record: RawRecord, pMw: number, key: string): Converter {
  const { buses, report } = raw.draft;
  const bus = record.bus('IBUS');
  const { baseKv, vmPu } = buses.list[bus] ?? {};
  const currentMva = (Math.sqrt(3) * (baseKv ?? 0) * (vmPu || 1) * record.finite('IMAX', 0)) / 1000;
  const ratingMva = Math.min(...[record.finite('SMAX', 0), currentMva].filter((limit) => limit > 0));
  if (Math.abs(pMw) > ratingMva) {
    report.warn(record.place('SMAX'), "These HVDC lines keep a schedule that is above a converter's rating", key);
  }
  const spareMvar = Math.sqrt(Math.max(0, ratingMva ** 2 - pMw ** 2));
  const limited = (mvar: number): number => Math.max(-spareMvar, Math.min(spareMvar, mvar)) || 0;
  if (record.code('MODE', 1, 2, HOLDS_AC_VOLTAGE) !== HOLDS_AC_VOLTAGE) {
    return makeConverter({ bus, pMw, qMvar: limited(pMw * mvarPerMwOf(record, 'ACSET')) });
  }
  const limits = [record.finite('MINQ', -9999), record.finite('MAXQ', 9999)].map(limited);
  const [qminMvar, qmaxMvar] = limits.sort((a, b) => a - b);
  if (qminMvar === qmaxMvar) return makeConverter({ bus, pMw, qMvar: qminMvar });
  const regulatedBus = remoteBusOf(raw, record, 'REMOT', bus, key);
  const vsetPu = record.perUnit('ACSET');
  return makeConverter({ bus, pMw, regulating: true, vsetPu, regulatedBus, qminMvar, qmaxMvar });
}
