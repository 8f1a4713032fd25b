/**
 *   1 ── 0.1 pu, 400 A at 138 kV ── 2  150 MW     400 A is √3 × 138 × 0.4 = 95.6 MVA, so one more circuit is needed. It
 *                                                 costs 3000 k$. No reader knows the heading "Spalte 7".
 */
export const OWN_TABLES = [
  { name: 'buses.csv', text: 'bus,reference,base_kv,pd_mw\n1,1,138,0\n2,0,138,150\n' },
  { name: 'generators.csv', text: 'bus,pg_mw\n1,150\n' },
  { name: 'lines.csv', text: 'From,To,X (%),Spalte 7,max_add,Cost (k$),Remark\n1,2,10,400,2,3000,old\n' },
];
export const OWN_RATING_MVA = Math.sqrt(3) * 138 * 0.4;

const sections = (records: string[]) => `${records.map((lines) => `${lines}${lines && '\n'}0 /`).join('\n')}\nQ\n`;

/**
 *   1 ── 0.2 ── 2  50 Mvar, and a capacitor of 50 that is off. Once it is in, no Mvar flow and the bus is at 1 pu.
 *   ├─── 0.2, a tap from 0.9 to 1.1 ── 3  no load, so it is at 1/tap. Its band of 1.04 to 1.06 needs 0.95.
 *   ├─── 0.1 ── 4  20 Mvar, and a STATCOM that holds 1 pu, and so gives those 20
 *   └─── 0.1, beside an HVDC link ── 5  100 MW. The link delivers 50 MW, at 0.1 kA through 10 Ω: it loses 0.1 MW.
 */
export const CONTROLLED_CASE = {
  name: 'controlled.raw',
  text: `0, 100.0, 33, 0, 0, 60.0\nControls\n\n${sections([
    [3, 1, 1, 1, 1]
      .map((type, k) => `${k + 1}, 'B${k + 1}', 230, ${type}, 1, 1, 1, 1, 0, 1.1, 0.9, 1.1, 0.9`)
      .join('\n'),
    "2, '1', 1, 1, 1, 0, 50\n4, '1', 1, 1, 1, 0, 20\n5, '1', 1, 1, 1, 100, 0",
    '',
    "1, '1', 100, 0, 300, -300, 1.0, 0, 100, 0, 1, 0, 0, 1, 1, 100, 400, 0",
    "1, 2, '1', 0, 0.2, 0, 200\n1, 4, '1', 0, 0.1, 0, 200\n1, 5, '1', 0, 0.1, 0, 200",
    "1, 3, 0, '1', 1, 1, 1, 0, 0, 2, 'T', 1, 1, 1\n0, 0.2, 100\n1, 0, 0, 200, 0, 0, 1, 3, 1.1, 0.9, 1.06, 1.04, 5, 0\n1, 0",
    '',
    '',
    "'DC', 1, 10\n1, 1, 2, 500, 1, 0, 0, 0, 100, 1000, 1, 50, -50, 0, 100\n5, 2, 2, 50, 1, 0, 0, 0, 100, 1000, 1, 50, -50, 0, 100",
    ...['', '', '', '', '', ''],
    "'ST', 4, 0, 1, 0, 0, 1.0, 40, 0, 0.9, 1.1, 1, 0, 0.05, 100, 1",
    "2, 1, 0, 1, 1.05, 0.95, 0, 100.0, '', 0.0, 1, 50.0",
    ...['', ''],
  ])}`,
};
