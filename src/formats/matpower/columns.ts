/** The columns of MATPOWER's tables, in order, under the names of its constants. */
// prettier-ignore
export const BUS_COLUMNS = [
  'BUS_I', 'BUS_TYPE', 'PD', 'QD', 'GS', 'BS', 'BUS_AREA', 'VM', 'VA', 'BASE_KV', 'ZONE', 'VMAX', 'VMIN',
] as const;
// prettier-ignore
export const GEN_COLUMNS = [
  'GEN_BUS', 'PG', 'QG', 'QMAX', 'QMIN', 'VG', 'MBASE', 'GEN_STATUS', 'PMAX', 'PMIN',
  'PC1', 'PC2', 'QC1MIN', 'QC1MAX', 'QC2MIN', 'QC2MAX', 'RAMP_AGC', 'RAMP_10', 'RAMP_30', 'RAMP_Q', 'APF',
] as const;
// prettier-ignore
export const BRANCH_COLUMNS = [
  'F_BUS', 'T_BUS', 'BR_R', 'BR_X', 'BR_B', 'RATE_A', 'RATE_B', 'RATE_C', 'TAP', 'SHIFT', 'BR_STATUS',
  'ANGMIN', 'ANGMAX',
] as const;
export const CANDIDATE_COLUMNS = [...BRANCH_COLUMNS, 'CONSTRUCTION_COST'] as const;
// prettier-ignore
export const DCLINE_COLUMNS = [
  'F_BUS', 'T_BUS', 'BR_STATUS', 'PF', 'PT', 'QF', 'QT', 'VF', 'VT', 'PMIN', 'PMAX', 'QMINF', 'QMAXF', 'QMINT', 'QMAXT',
  'LOSS0', 'LOSS1',
] as const;
export const CHANGE_COLUMNS = [
  'CT_LABEL',
  'CT_PROB',
  'CT_TABLE',
  'CT_ROW',
  'CT_COL',
  'CT_CHGTYPE',
  'CT_NEWVAL',
] as const;
/** What a change table's codes stand for, from 1 on. */
// prettier-ignore
export const CHANGED_TABLES = [
  'CT_TBUS', 'CT_TGEN', 'CT_TBRCH', 'CT_TAREABUS', 'CT_TAREAGEN', 'CT_TAREABRCH', 'CT_TLOAD', 'CT_TAREALOAD',
  'CT_TGENCOST', 'CT_TAREAGENCOST',
] as const;
export const CHANGE_TYPES = ['CT_REP', 'CT_REL', 'CT_ADD'] as const;
const CHANGED_LOADS = ['ALL_PQ', 'FIX_PQ', 'DIS_PQ', 'ALL_P', 'FIX_P', 'DIS_P'].map((name) => `CT_LOAD_${name}`);

type Constant = [name: string, value: number];

const from = (first: number, names: readonly string[]): Constant[] => names.map((name, index) => [name, first + index]);

/**
 * What each of MATPOWER's index functions returns, in the order of its outputs, which is not always that of the
 * columns.
 */
export const INDEX_FUNCTIONS = new Map<string, Constant[]>([
  [
    'idx_bus',
    [...from(1, ['PQ', 'PV', 'REF', 'NONE']), ...from(1, [...BUS_COLUMNS, 'LAM_P', 'LAM_Q', 'MU_VMAX', 'MU_VMIN'])],
  ],
  [
    'idx_gen',
    [
      ...from(1, GEN_COLUMNS.slice(0, 10)),
      ...from(22, ['MU_PMAX', 'MU_PMIN', 'MU_QMAX', 'MU_QMIN']),
      ...from(11, GEN_COLUMNS.slice(10)),
    ],
  ],
  [
    'idx_brch',
    [
      ...from(1, BRANCH_COLUMNS.slice(0, 11)),
      ...from(14, ['PF', 'QF', 'PT', 'QT', 'MU_SF', 'MU_ST']),
      ...from(12, BRANCH_COLUMNS.slice(11)),
      ...from(20, ['MU_ANGMIN', 'MU_ANGMAX']),
    ],
  ],
  [
    'idx_cost',
    [...from(1, ['PW_LINEAR', 'POLYNOMIAL']), ...from(1, ['MODEL', 'STARTUP', 'SHUTDOWN', 'NCOST', 'COST'])],
  ],
  [
    'idx_ct',
    [
      ...from(1, CHANGE_COLUMNS.slice(0, 3)),
      ...from(1, CHANGED_TABLES.slice(0, 6)),
      ...from(4, CHANGE_COLUMNS.slice(3, 6)),
      ...from(1, CHANGE_TYPES),
      ['CT_NEWVAL', 7],
      ...from(7, CHANGED_TABLES.slice(6, 8)),
      ...from(1, CHANGED_LOADS),
      ...from(9, CHANGED_TABLES.slice(8)),
      ['CT_MODCOST_F', -1],
      ['CT_MODCOST_X', -2],
    ],
  ],
]);
