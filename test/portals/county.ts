import { parsePortals } from '../../src/portals/portal.js';
import { arcgis, type Behaviour, KEY, opendatasoft, type Records, serve } from './local-portals.js';

const line = (...points: number[][]) => ({ type: 'LineString', coordinates: points });

/**
 *   Alder ══ 400 kV ══ Birch ── 110 kV ── Cedar      Along the equator a degree is 111.195 km. Cedar is half a degree east of
 *                        └───── 110 kV ── Dale       Birch, and Dale half a degree north. The layer stores voltages as codes.
 */
export const LINES = [
  { FID: 1, SUB_1: 'Alder', SUB_2: 'Birch', VOLTAGE: 1, STATUS: 'IS', geometry: line([0, 0], [1, 0]) },
  { FID: 2, SUB_1: 'BIRCH SUBSTATION', SUB_2: 'Alder', VOLTAGE: 1, STATUS: 'IS', geometry: line([0, 0], [1, 0]) },
  { FID: 3, SUB_1: 'Birch', SUB_2: 'Cedar', VOLTAGE: 2, STATUS: 'IS', geometry: line([1.5, 0], [1.25, 0], [1.001, 0]) },
  { FID: 4, SUB_1: 'Birch', SUB_2: 'Dale', VOLTAGE: 2, STATUS: 'IS', geometry: line([1, 0], [1, 0.5]) },
  { FID: 5, SUB_1: 'Cedar', SUB_2: 'Dale', VOLTAGE: 2, STATUS: 'PR', geometry: line([1.5, 0], [1, 0.5]) },
];

const coded = (values: [unknown, string][]) => ({
  type: 'codedValue',
  codedValues: values.map(([code, name]) => ({ code, name })),
});

export const LAYER = {
  fields: [
    { name: 'FID', type: 'esriFieldTypeOID' },
    ...['SUB_1', 'SUB_2'].map((name) => ({ name, type: 'esriFieldTypeString' })),
    {
      name: 'VOLTAGE',
      type: 'esriFieldTypeSmallInteger',
      domain: coded([
        [1, '400 kV'],
        [2, '110 kV'],
      ]),
    },
    {
      name: 'STATUS',
      type: 'esriFieldTypeString',
      domain: coded([
        ['IS', 'In service'],
        ['PR', 'Proposed'],
      ]),
    },
  ],
};

/** Cedar has two feeders, Birch two voltages and Dale no forecast for 2035, and Elm is not on the map. */
export const forecast = (): Records => [
  { station: 'Cedar S/S', year: 2040, peak_mw: '90', pf: 0.96 },
  { station: 'CEDAR', year: 2040, peak_mw: '60', pf: 1 },
  { station: 'Birch', year: 2040, peak_mw: '40', pf: 0.8 },
  { station: 'Dale 110kV', year: 2040, peak_mw: '30', pf: 1 },
  { station: 'Elm', year: 2040, peak_mw: '7', pf: 1 },
  { station: 'Alder', year: 2040, peak_mw: 'N/A', pf: 1 },
  { station: 'Dale', year: 2035, peak_mw: '-9999', pf: 1 },
];

/** The portals of the manual. A change to `demand` shows at once. */
export async function countyPortals(demand = forecast()) {
  const behaviours: Record<string, [string, Behaviour]> = {
    gis: ['ARCGIS', arcgis(LINES, { layer: LAYER })],
    operator: ['OPENDATASOFT', opendatasoft(demand, { id: 'demand-forecast' })],
  };
  const listed = await Promise.all(
    Object.entries(behaviours).map(async ([name, [kind, behaviour]]) => ({
      name,
      kind,
      keyVariable: 'KEY',
      url: (await serve(behaviour)).url,
    })),
  );
  return { listed, portals: parsePortals(listed, { KEY }) };
}

const columns = (from: Record<string, string>) => Object.entries(from).map(([column, from]) => ({ column, from }));

export const LINES_DATASET = {
  ...{
    portal: 'gis',
    dataset: 'Grid/FeatureServer/0',
    table: 'CORRIDORS',
    where: [{ column: 'STATUS', equals: 'In service' }],
  },
  columns: columns({ from_bus: 'SUB_1', to_bus: 'SUB_2', base_kv: 'VOLTAGE', shape: 'geometry' }),
  lines: { buses: 'NAMES' },
} as const;

export const DEMAND_DATASET = {
  ...{ portal: 'operator', dataset: 'demand-forecast', table: 'DEMAND', where: [{ column: 'year', equals: '2040' }] },
  columns: columns({ bus: 'station', pd_mw: 'peak_mw', power_factor: 'pf' }),
  join: { by: 'NAME', repeats: 'SUM', unmatched: 'SKIP', ambiguous: 'LOWEST_KV' },
} as const;
