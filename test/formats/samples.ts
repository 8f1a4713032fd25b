// One network in every format, small enough to solve by hand:
//
//   G ─ 1 ══ 2 ── 3      1-2 is two circuits of 0.2 pu, and 2-3 is one of 0.1 pu
//            │    │
//          60 MW  40 MW

export const BUSES =
  '1 3 0 0 0 0 1 1 0 230 1 1.1 0.9;\n2 1 60 20 0 0 1 1 0 230 1 1.1 0.9;\n3 1 40 10 0 0 2 1 0 230 1 1.1 0.9;';
export const GENERATORS = '1 100 0 300 -300 1.02 100 1 250 0;';
export const BRANCHES = [branch(1, 2, 0.2), branch(1, 2, 0.2), branch(2, 3, 0.1)].join('\n');

export function branch(from: number, to: number, x: number, { rating = 80, tap = 0, shift = 0, status = 1 } = {}) {
  return `${from} ${to} 0 ${x} 0 ${rating} 0 0 ${tap} ${shift} ${status} -360 360;`;
}

/** Its buses start on line 4. With the usual tables, the generator is on line 9 and the branches on 12 to 14. */
export function matpower({ bus = BUSES, gen = GENERATORS, branch = BRANCHES, baseMva = '100', after = '' } = {}) {
  const tables = Object.entries({ bus, gen, branch }).map(([name, rows]) => `mpc.${name} = [\n${rows}\n];\n`);
  return { 'case.m': `function mpc = sample\nmpc.baseMVA = ${baseMva};\n${tables.join('')}${after}` };
}

export const TABLES = {
  'buses.csv':
    'bus,area,reference,pd_mw,qd_mvar,base_kv,vmin_pu,vmax_pu\n1,1,1,0,0,230,0.9,1.1\n2,1,0,60,20,230,0.9,1.1\n3,2,0,40,10,230,0.9,1.1\n',
  'generators.csv': 'bus,pg_mw,pmin_mw,pmax_mw,qmin_mvar,qmax_mvar,vset_pu\n1,100,0,250,-300,300,1.02\n',
  'corridors.csv': 'from_bus,to_bus,circuits,x_pu,rating_mva\n1,2,2,0.2,80\n2,3,1,0.1,80\n',
};

const RAW_SECTIONS = {
  bus: "1,'',230,3\n2,'',230,1\n3,'',230,1,2",
  load: "2,'1',1,1,1,60,20\n3,'1',1,2,1,40,10",
  fixedShunt: '',
  generator: "1,'1',100,0,300,-300,1.02,0,100,0,1,0,0,1,1,100,250,0",
  branch: "1,2,'1',0,0.2,0,80\n1,2,'2',0,0.2,0,80\n2,3,'1',0,0.1,0,80",
  transformer: '',
  area: '',
  twoTerminalDc: '',
  vscDc: '',
  correction: '',
  multiTerminalDc: '',
  multiSection: '',
  zone: '',
  transfer: '',
  owner: '',
  facts: '',
  switchedShunt: '',
};

/** Version 33, without comments. Its buses start on line 4. */
export function raw(sections: Partial<typeof RAW_SECTIONS> = {}, header = '0, 100.0, 33, 0, 0, 60.0') {
  const body = Object.values({ ...RAW_SECTIONS, ...sections }).map((records) => `${records}\n0\n`.trimStart());
  return { 'case.raw': `${header}\nTitle\n\n${body.join('')}Q\n` };
}
