import { expect, test } from 'vitest';
import { TABLES } from './samples.js';
import { problems, read } from './support.js';

const LINKS =
  'Link,From,To,Schedule (MW),Losses (kW),from_q_mvar,to_vset_pu,to_qmax_mvar\nTie,1,3,30,500,-10,1.01,20\n';

test('a link takes its schedule at one end, and gives it less its losses at the other', async () => {
  const base = await read({ ...TABLES, 'HVDC links.csv': LINKS, 'contingencies.csv': 'contingency,link\nPole,Tie\n' });
  expect(base.network.links).toMatchObject([
    {
      key: 'Tie',
      from: { bus: 0, pMw: -30, qMvar: -10, regulating: false },
      to: { bus: 2, pMw: 29.5, regulating: true, vsetPu: 1.01, qminMvar: null, qmaxMvar: 20 },
    },
  ]);
  expect(base.network.contingencies).toMatchObject([{ key: 'Pole', links: [0] }]);
  const { network } = await read({ 'links.csv': 'link,from,to,p_mw\nTie,1,3,-5\n,2,3,1\n' }, { base });
  expect(network.links!.map(({ key, to }) => [key, to.pMw])).toEqual([
    ['Tie', -5],
    ['dc2-3', 1],
  ]);
  expect(await problems({ 'links.csv': 'from,to,p_mw\n3,1,5\n' }, { base })).toEqual([
    expect.stringMatching(/Link "Tie" joins these buses/),
  ]);
});

test('links with a reactance are corridors, and an HVDC link needs its schedule', async () => {
  expect((await read({ ...TABLES, 'links.csv': 'from,to,x_pu\n1,3,0.1\n' })).network.corridors).toHaveLength(3);
  expect(await problems({ ...TABLES, 'hvdc.csv': 'From,To,Capacity\n1,3,500\n' })).toEqual([
    expect.stringMatching(/column p_mw: .*"Capacity"/),
  ]);
});
