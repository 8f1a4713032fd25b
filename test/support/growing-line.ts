/**
 *   A ---- AB, 100 MW, cost 50 ---- B ---- BC, 40 MW, cost 30 ---- C
 *                                 60 MW                          30 MW, times 1 in 2030, 1.5 in 2035 and 2.4 in 2040
 *
 * So AB carries 90, 135 and 216 MW, and BC 30, 45 and 72. BC is mended from 2035 by `second`, which needs `bay`: 12 in
 * all. AB needs 150 MW in 2035 and two circuits of that in 2040. At 10% a year it is cheapest to `reconductor` in 2035
 * and add the circuit in 2040 (31.7), not the other way round (38.8), nor to `rebuild` in 2035 (55.9).
 */
export const GROWING_LINE = Object.entries({
  'buses.csv': ['bus,reference,pd_mw,base_kv', 'A,1,0,230', 'B,0,60,230', 'C,0,30,230'],
  'generators.csv': ['generator,bus,pg_mw,pmin_mw,pmax_mw', 'G,A,90,0,300'],
  'corridors.csv': [
    'corridor,from_bus,to_bus,x_pu,rating_mva,max_add,cost',
    'AB,A,B,0.1,100,2,50',
    'BC,B,C,0.1,40,1,30',
  ],
  'scenarios.csv': ['scenario,year,demand_scale', 'now,2030,1', 'soon,2035,1.5', 'late,2040,2.4'],
  'projects.csv': [
    'project,action,corridor,bus,count,rating_mva,x_pu,shunt_mvar,cost,requires,group,earliest_year',
    'reconductor,uprate,AB,,,150,,,20,,west,',
    'rebuild,retire,AB,,1,,,,10,,west,2035',
    'rebuild,add,AB,,1,,,,70,,,',
    'rebuild,uprate,AB,,,250,0.05,,10,,,',
    'bay,shunt,,C,,,,5,2,,,',
    'second,add,BC,,1,,,,10,bay,,',
  ],
}).map(([name, lines]) => ({ name, text: lines.join('\n') }));

export const DISCOUNTED = { simulator: 'dc', discountRate: 0.1 };
/** What a cost of 1 in that year is worth in 2030. */
export const [IN_2035, IN_2040] = [1 / 1.61051, 1 / 2.5937424601];

export const CHEAPEST = {
  circuits: [{ key: 'AB', added: 1, year: 2040 }],
  projects: ['reconductor', 'bay', 'second'].map((key) => ({ key, year: 2035 })),
};
export const CHEAPEST_COST = 32 * IN_2035 + 50 * IN_2040;
