import { readNetwork } from '../../src/formats/read.js';
import type { SeriesOptions } from '../../src/formats/series/options.js';
import { readSeries } from '../../src/formats/series/read.js';

/**
 *   B ── AB, 100 MW, cost 50,000 ── A ── AC, 100 MW, cost 70,000 ── C
 *   P: 30 MW at 100 a MWh           G: 400 MW at 20 a MWh           W: 200 MW of wind
 *
 * A and B are the west, and C is the east. Each corridor may gain one circuit. W is out of service but for a series.
 */
export const FORK = {
  'buses.csv':
    'bus,name,reference,pd_mw,qd_mvar,area\nA,Alder,1,20,4,west\nB,Birch,0,60,12,west\nC,Cedar,0,40,8,east\n',
  'generators.csv':
    'generator,bus,pg_mw,pmin_mw,pmax_mw,cost_per_mwh,renewable,in_service\n' +
    'G,A,110,90,400,20,0,1\nP,B,10,10,30,100,0,1\nW,C,0,0,200,0,1,0\n',
  'corridors.csv':
    'corridor,from_bus,to_bus,r_pu,x_pu,rating_mva,max_add,cost\nAB,A,B,0.005,0.05,100,1,50000\nAC,A,C,0.005,0.05,100,1,70000\n',
};

/** By hour: the demand at B and at C, and the wind. */
export type Day = Record<number, [number, number, number]>;

/**
 * In 20 hours G makes 50 + 40 − 10 = 80 MW, which is below its minimum. At 03:00 only 90 MW of the wind is wanted. At 08:00
 * P relieves AB. At 12:00 AB is 50 MW over even so, and at 15:00 AC is 40 MW over. With both corridors doubled, G makes
 * 20 × 80 + 0 + 150 + 210 + 190 = 2,150 MWh, for 43,000.
 */
export const DAY: Day = { 3: [50, 40, 200], 8: [120, 40, 10], 12: [180, 40, 10], 15: [50, 150, 10] };

export function dayTable(day: Day = DAY, hours = 24): string {
  const rows = Array.from({ length: hours }, (_, hour) => {
    const time = new Date(Date.UTC(2030, 0, 1, hour)).toISOString().slice(0, 16).replace('T', ' ');
    return `${time},0,${day[hour] ?? [50, 40, 10]}\n`;
  });
  return `time,A,B,C,W\n${rows.join('')}`;
}

export type Texts = Record<string, string | Uint8Array>;

export function filesOf(texts: Texts) {
  return Object.entries(texts).map(([name, content]) => ({ name, bytes: Buffer.from(content) }));
}

export async function forkWith(texts: Texts, options?: SeriesOptions, tables: Texts = FORK) {
  const { network, scenarios } = await readNetwork(filesOf(tables));
  return { network, scenarios, ...(await readSeries(filesOf(texts), network, options)) };
}
