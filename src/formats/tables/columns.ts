import type { Quantity } from '../units.js';

export interface Column {
  name: string;
  /** The field of the element or the scenario that it fills. */
  field: string;
  quantity: Quantity;
  /** What it may be called, without its unit. */
  stems: string[];
}

function column(name: string, field: string, quantity: Quantity, stems: string): Column {
  return { name, field, quantity, stems: stems.split(' ') };
}

const BUS = 'bus busid busi busno busnumber busnum node nodeid';
const bus = column('bus', 'bus', 'text', BUS);
const scenario = column('scenario', 'scenario', 'text', 'scenario scenarioname scenarioid case');
const area = column('area', 'area', 'text', 'area busarea areaid areanumber region');
const inService = column('in_service', 'inService', 'flag', 'inservice status brstatus genstatus active online');
const pd = column('pd_mw', 'pdMw', 'mw', 'pd p load demand pload pdemand mwload activeload activedemand activepower');
const qd = column(
  'qd_mvar',
  'qdMvar',
  'mvar',
  'qd q qload qdemand load demand mvarload reactiveload reactivedemand reactivepower',
);
const pg = column('pg_mw', 'pgMw', 'mw', 'pg p pgen pset generation dispatch output activepower');
const monitored = column('monitored', 'monitored', 'flag', 'monitored monitor ismonitored');
const fromBus = column(
  'from_bus',
  'fromBus',
  'text',
  'frombus from fbus busfrom fromnode frombusid frombusnumber frombusno fromnumber fromno fromid bus0',
);
const toBus = column(
  'to_bus',
  'toBus',
  'text',
  'tobus to tbus busto tonode tobusid tobusnumber tobusno tonumber tono toid bus1',
);
const CORRIDOR = 'corridor corridorid branch branchid line lineid';
const GENERATOR = 'generator generatorid gen genid unit unitid';

const BUSES = [
  column('bus', 'key', 'text', `${BUS} id number`),
  column('name', 'name', 'text', 'name busname nodename'),
  area,
  column(
    'reference',
    'reference',
    'flag',
    'reference ref slack swing isreference isslack referencebus slackbus refbus type bustype',
  ),
  inService,
  pd,
  qd,
  column('gs_mw', 'gsMw', 'mw', 'gs gshunt shuntconductance'),
  column('bs_mvar', 'bsMvar', 'mvar', 'bs bshunt shuntsusceptance'),
  column('base_kv', 'baseKv', 'kv', 'basekv baskv kv vn vnom vbase basevoltage nominalvoltage voltagelevel voltage'),
  column('vmin_pu', 'vminPu', 'voltage', 'vmin minv minvm minvoltage minimumvoltage voltagemin'),
  column('vmax_pu', 'vmaxPu', 'voltage', 'vmax maxv maxvm maxvoltage maximumvoltage voltagemax'),
  column('vm_pu', 'vmPu', 'voltage', 'vm vmag voltage'),
  column('va_deg', 'vaDeg', 'degrees', 'va angle vangle'),
  column('shunt_mvar', 'shuntMvar', 'mvar', 'shunt shuntsize'),
  column('shunt_max_add', 'shuntMaxAdd', 'count', 'shuntmaxadd maxshunts shuntmax'),
  column('shunt_cost', 'shuntCost', 'money', 'shuntcost'),
  column('latitude', 'latitude', 'degrees', 'latitude lat'),
  column('longitude', 'longitude', 'degrees', 'longitude lon long lng'),
  monitored,
  column(
    'emergency_vmin_pu',
    'emergencyVminPu',
    'voltage',
    'emergencyvmin vminemergency emergencyminvoltage contingencyvmin evlo',
  ),
  column(
    'emergency_vmax_pu',
    'emergencyVmaxPu',
    'voltage',
    'emergencyvmax vmaxemergency emergencymaxvoltage contingencyvmax evhi',
  ),
  column('max_voltage_drop_pu', 'maxVoltageDropPu', 'voltage', 'maxvoltagedrop maximumvoltagedrop voltagedroplimit'),
  column('max_voltage_rise_pu', 'maxVoltageRisePu', 'voltage', 'maxvoltagerise maximumvoltagerise voltageriselimit'),
];

const pmin = column('pmin_mw', 'pminMw', 'mw', 'pmin minp pgmin');
const pmax = column('pmax_mw', 'pmaxMw', 'mw', 'pmax maxp pgmax pnom capacity');

const costPerHour = column('cost_per_hour', 'costPerHour', 'costPerHour', 'costperhour noloadcost noload hourlycost');

const GENERATORS = [
  column('generator', 'key', 'text', `${GENERATOR} id`),
  column('bus', 'bus', 'text', `${BUS} genbus`),
  inService,
  column('regulating', 'regulating', 'flag', 'regulating voltagecontrol'),
  pg,
  column('qg_mvar', 'qgMvar', 'mvar', 'qg q qgen'),
  pmin,
  pmax,
  column('qmin_mvar', 'qminMvar', 'mvar', 'qmin minq qgmin'),
  column('qmax_mvar', 'qmaxMvar', 'mvar', 'qmax maxq qgmax'),
  column('vset_pu', 'vsetPu', 'voltage', 'vset vg vs vm vsetpoint setpoint voltagesetpoint'),
  column('participation', 'participation', 'weight', 'participation participationfactor partfactor partfact'),
  column(
    'cost_per_mwh',
    'costPerMwh',
    'costPerMwh',
    'costpermwh marginalcost variablecost energycost generationcost productioncost operatingcost incrementalcost srmc linearcost',
  ),
  costPerHour,
  column('cost_per_mw2h', 'costPerMw2h', 'costPerMw2h', 'costpermw2h quadraticcost marginalcostquadratic'),
  column('renewable', 'renewable', 'flag', 'renewable isrenewable curtailable'),
];

const CORRIDORS = [
  column('corridor', 'key', 'text', `${CORRIDOR} id project projectid candidate`),
  fromBus,
  toBus,
  inService,
  column(
    'circuits',
    'circuits',
    'count',
    'circuits existing existingcircuits numcircuits numberofcircuits n0 parallel',
  ),
  column('max_add', 'maxAdd', 'count', 'maxadd maxadded maxadditions maximumadditions maxnew maxnewcircuits maxbuild'),
  column('r_pu', 'rPu', 'impedance', 'r brr resistance'),
  column('x_pu', 'xPu', 'impedance', 'x brx reactance'),
  column('b_pu', 'bPu', 'susceptance', 'b brb charging linecharging'),
  column('tap', 'tap', 'pu', 'tap ratio tapratio'),
  column('shift_deg', 'shiftDeg', 'degrees', 'shift phaseshift angle'),
  column(
    'rating_mva',
    'ratingMva',
    'rating',
    'rating rate ratea capacity limit thermallimit thermalrating snom fmax normalrating ratingnormal rate1',
  ),
  column('cost', 'cost', 'money', 'cost costpercircuit unitcost constructioncost investmentcost capitalcost capex'),
  column('length_km', 'lengthKm', 'km', 'length len distance'),
  column(
    'emergency_rating_mva',
    'emergencyRatingMva',
    'rating',
    'emergencyrating emergency emergencyrate emergencylimit emergencycapacity emergrating ratingemergency ' +
      'rateb ratingb limitb rate2 lte lterating ratinglte longtermemergency longtermemergencyrating ' +
      'contingencyrating postcontingencyrating postfaultrating',
  ),
  monitored,
];

const LINK = 'link linkid hvdc dcline';
const converter = (end: 'from' | 'to'): Column[] => [
  column(`${end}_q_mvar`, `${end}QMvar`, 'mvar', `${end}q q${end}`),
  column(`${end}_vset_pu`, `${end}VsetPu`, 'pu', `${end}vset vset${end}`),
  column(`${end}_qmin_mvar`, `${end}QminMvar`, 'mvar', `${end}qmin qmin${end}`),
  column(`${end}_qmax_mvar`, `${end}QmaxMvar`, 'mvar', `${end}qmax qmax${end}`),
];

const LINKS = [
  column('link', 'key', 'text', `${LINK} id name`),
  fromBus,
  toBus,
  inService,
  column('p_mw', 'pMw', 'mw', 'p pset schedule scheduledpower transfer setpoint'),
  column('loss_mw', 'lossMw', 'mw', 'loss losses'),
  ...converter('from'),
  ...converter('to'),
];

const year = column(
  'year',
  'year',
  'text',
  'year forecastyear studyyear planningyear fiscalyear targetyear horizon yr fy jahr année año ano',
);
const unit = column('unit', 'unit', 'text', 'unit units uom currency costunit costunits');
const powerFactor = column('power_factor', 'powerFactor', 'pu', 'powerfactor pf cosphi cosφ');

const CORRIDOR_AUXILIARY = [
  column(
    'base_kv',
    'baseKv',
    'kv',
    'basekv kv vn vnom un voltage basevoltage nominalvoltage ratedvoltage voltagelevel',
  ),
  column(
    'base_mva',
    'baseMva',
    'mva',
    'basemva mvabase sbase mbase basepower ownbase impedancebase windingbase windingmvabase windingbasemva',
  ),
  column('frequency_hz', 'frequencyHz', 'hertz', 'frequency freq'),
  column('cost_per_km', 'costPerKm', 'money', 'costperkm'),
  column('total_cost', 'totalCost', 'money', 'totalcost costtotal totalcapex totalinvestment totalprojectcost'),
  unit,
];

/** A corridor's column, which a project list may also call its new value. */
function newFigure(name: string): Column {
  const figure = CORRIDORS.find((one) => one.name === name)!;
  const prefixes = ['', 'new', 'proposed', 'future', 'uprated'];
  return { ...figure, stems: prefixes.flatMap((prefix) => figure.stems.map((stem) => prefix + stem)) };
}

const PROJECTS = [
  column('project', 'project', 'text', 'project projectid projectno projectnumber projectcode projectref candidate id'),
  column(
    'action',
    'action',
    'text',
    'action type scope work works projecttype worktype typeofwork scopeofwork projectscope upgradetype kind category measure',
  ),
  column('corridor', 'corridor', 'text', `${CORRIDOR} linename branchname facility element asset`),
  column(
    'count',
    'count',
    'count',
    'count circuits newcircuits numcircuits numberofcircuits noofcircuits noofckts ckts quantity qty',
  ),
  ...['rating_mva', 'emergency_rating_mva', 'r_pu', 'x_pu', 'b_pu'].map(newFigure),
  CORRIDORS.find(({ name }) => name === 'cost')!,
  column(
    'requires',
    'requires',
    'text',
    'requires require dependson dependency dependencies prerequisite prerequisites predecessor predecessors',
  ),
  column(
    'group',
    'group',
    'text',
    'group groups alternativegroup alternativesgroup altgroup exclusivegroup exclusiongroup optiongroup mutuallyexclusivegroup',
  ),
  column(
    'earliest_year',
    'earliestYear',
    'text',
    'earliestyear earliest earliestisd earliestdate earliestinservice earliestinserviceyear earliestinservicedate eisd availablefrom notbefore',
  ),
  column('bus', 'bus', 'text', `${BUS} atbus`),
  column('shunt_mvar', 'shuntMvar', 'mvar', 'shunt shuntsize mvar size q reactivepower ratingmvar compensationmvar'),
  fromBus,
  toBus,
  column('circuit', 'circuit', 'text', 'circuit ckt circuitid cktid circuitno cktno circuitnumber'),
  column(
    'compensation',
    'compensation',
    'pu',
    'compensation seriescompensation compensationlevel degreeofcompensation',
  ),
  column('excludes', 'excludes', 'text', 'excludes alternativeto mutuallyexclusivewith exclusivewith conflictswith'),
  ...CORRIDORS.filter(({ name }) => ['length_km', 'tap', 'shift_deg', 'max_add'].includes(name)),
];
const PROJECT_AUXILIARY = [
  column('project_name', 'projectName', 'text', 'projectname projecttitle name title'),
  ...CORRIDOR_AUXILIARY,
];

interface Layout {
  /** What a file or a sheet of this table may be called. */
  names: RegExp;
  columns: Column[];
}

export const TABLES = {
  buses: { names: /^(bus|buses|busses|nodes?)$/, columns: BUSES },
  generators: { names: /^(gens?|generators?|generation|units)$/, columns: GENERATORS },
  corridors: { names: /^(corridors?|branch|branches|lines?|transformers?)$/, columns: CORRIDORS },
  candidates: { names: /^(candidates?|projects?)$/, columns: CORRIDORS },
  costs: { names: /^costs?$/, columns: CORRIDORS },
  coordinates: { names: /^(coordinates|coords|locations?)$/, columns: BUSES },
  shunts: { names: /^shunts?$/, columns: BUSES },
  projects: { names: /^(projects?|candidates?|upgrades?|reinforcements?)$/, columns: PROJECTS },
  cost_curves: {
    names: /^(cost)?curves?$/,
    columns: [
      column('generator', 'generator', 'text', GENERATOR),
      column('output_mw', 'mw', 'mw', 'output p pg power'),
      { ...costPerHour, stems: ['costperhour', 'hourlycost', 'cost'] },
    ],
  },
  links: { names: /^(links?|hvdc|dclines?)$/, columns: LINKS },
  scenarios: {
    names: /^(scenarios?|growth)$/,
    columns: [
      column('scenario', 'scenario', 'text', `${scenario.stems.join(' ')} name`),
      area,
      column('demand_scale', 'demandScale', 'pu', 'demandscale loadscale demandfactor loadfactor scale factor'),
      column('generation_scale', 'generationScale', 'pu', 'generationscale genscale generationfactor'),
      column('rating_scale', 'ratingScale', 'pu', 'ratingscale ratingfactor'),
      column('hours', 'hours', 'hours', 'hours duration'),
    ],
  },
  dispatch: {
    names: /^dispatch(es)?$/,
    columns: [
      scenario,
      column('generator', 'generator', 'text', GENERATOR),
      pg,
      pmin,
      { ...pmax, stems: ['pmax', 'maxp', 'pgmax', 'available', 'availablepower'] },
    ],
  },
  demand: { names: /^(demands?|loads?)$/, columns: [scenario, bus, pd, qd] },
  contingencies: {
    names: /^contingenc(y|ies)$/,
    columns: [
      column(
        'contingency',
        'contingency',
        'text',
        'contingency contingencyid contingencyname contingencylabel ctg ctglabel outage outagename',
      ),
      column('corridor', 'corridor', 'text', CORRIDOR),
      column('generator', 'generator', 'text', GENERATOR),
      bus,
      fromBus,
      toBus,
      column('link', 'link', 'text', LINK),
    ],
  },
} satisfies Record<string, Layout>;

export type TableName = keyof typeof TABLES;

/** In the order in which they are read. */
export const TABLE_NAMES = Object.keys(TABLES) as TableName[];

/** The columns that are not kept, but say how to read others. */
export function auxiliaryColumns(table: TableName): Column[] {
  const { columns } = TABLES[table];
  if (columns === CORRIDORS) return CORRIDOR_AUXILIARY;
  if (columns === PROJECTS) return PROJECT_AUXILIARY;
  if (columns === GENERATORS || table === 'cost_curves')
    return [{ ...unit, stems: ['currency', 'costunit', 'costunits'] }];
  if (columns === BUSES) return [powerFactor, unit];
  if (table === 'demand') return [year, powerFactor, unit];
  return table === 'scenarios' || table === 'dispatch' ? [year] : [];
}

/** All that a table may have. */
export function columnsOf(table: TableName): Column[] {
  return [...TABLES[table].columns, ...auxiliaryColumns(table)];
}
