/**
 *   G1, 100 MW            G2, 50 MW
 *       A ====== AB ====== B ------ BC ------ C        AB: two circuits of 60 MVA, or 80 in an emergency. A third costs 10.
 *                       130 MW              20 MW      BC: one circuit of 40 MVA, and no candidate.
 *
 * Both units can give 200 MW, so they share any imbalance equally. The listed contingency "storm" takes out a circuit
 * of AB and G2. In DC:
 *
 *   case      G1    AB as it is    AB with a third circuit
 *   intact    100   100 / 120      100 / 180
 *   AB out    100   100 / 80       100 / 160
 *   BC out     90    90 / 160       90 / 240      and C's 20 MW are lost
 *   G1 out      0     0              0            so that BC is the most loaded, at 20 / 40
 *   G2 out    150   150 / 160      150 / 240
 *   storm     150   150 / 80       150 / 160
 */
export const SPUR = Object.entries({
  'buses.csv': ['bus,reference,pd_mw,base_kv,area', 'A,1,0,230,west', 'B,0,130,230,east', 'C,0,20,230,east'],
  'generators.csv': ['generator,bus,pg_mw,pmin_mw,pmax_mw', 'G1,A,100,0,200', 'G2,B,50,0,200'],
  'corridors.csv': [
    'corridor,from_bus,to_bus,circuits,x_pu,rating_mva,emergency_rating_mva,max_add,cost',
    'AB,A,B,2,0.1,60,80,1,10',
    'BC,B,C,1,0.1,40,,0,1',
  ],
  'contingencies.csv': ['contingency,corridor,generator', 'storm,AB,', 'storm,,G2'],
}).map(([name, lines]) => ({ name, text: `${lines.join('\n')}\n` }));
