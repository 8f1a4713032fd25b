import { counted, formatNumber } from '../../formats/words.js';
import { CRITERIA, type Criteria } from '../../grid/criteria.js';
import { decisionsOf } from '../../grid/decisions.js';
import { controlsOf, isEconomic, type Settings } from '../../grid/settings.js';
import { section, type Section, table, text } from '../document.js';
import { formatTime, type ReportFacts } from '../facts.js';
import { money } from './summary.js';

type Term = [string, string | null | undefined | false];

const LOST = { CIRCUITS: 'any circuit', GENERATORS: 'any unit', LISTED: 'any listed contingency' };
const CONTROLS = {
  OFF: 'Taps and switched shunts stay where they are.',
  ON: 'Taps and switched shunts move in the intact network only.',
  ALWAYS: 'Taps and switched shunts move in every case.',
};
const REACTIVE_LIMITS = {
  SWITCHING: 'with reactive limits',
  ONE_WAY: 'with reactive limits that are never released',
  OFF: 'without reactive limits',
};
/** The criteria that are given as they are declared, where they are set. */
const SCOPES = [
  'maxVoltageDropPu',
  'outageMinKv',
  'outageMaxKv',
  'outageAreas',
  'monitorMinKv',
  'monitorMaxKv',
  'monitorAreas',
  'waivers',
] as const;
const WARNINGS_PRINTED = 12;

export function assumptions(facts: ReportFacts): Section {
  const { network, settings, years } = facts;
  const { buses, corridors, generators, costUnit } = network;
  const candidates = (kind: string): number =>
    decisionsOf(network).filter((one) => one.kind === kind && one.most > 0).length;
  const choices = [
    candidates('PROJECT') > 0 && counted(candidates('PROJECT'), 'project'),
    candidates('CIRCUIT') > 0 && `new circuits in ${counted(candidates('CIRCUIT'), 'corridor')}`,
    candidates('SHUNT') > 0 && `new shunts at ${counted(candidates('SHUNT'), 'bus', 'buses')}`,
  ];
  const existing = corridors.filter(({ circuits }) => circuits > 0).length;
  const terms: Term[] = [
    [
      'Network',
      `${counted(buses.length, 'bus', 'buses')}, ${counted(existing, 'corridor')} and ${counted(generators.length, 'unit')}`,
    ],
    ['Candidates', choices.filter(Boolean).join(', ') || 'None'],
    ['Committed', settings.committed?.join(', ')],
    ['Ruled out', settings.ruledOut?.join(', ')],
    ['Power flow', physicsOf(settings)],
    ['Generation', generationOf(settings)],
    ...(settings.criteria ? criteriaTerms(settings.criteria) : [securityTerm(settings)]),
    [
      'Ratings in a contingency',
      settings.emergencyRatingFactor !== 1 && `${settings.emergencyRatingFactor} times the normal ones`,
    ],
    ['Costs', costUnit ? `In ${costUnit}` : 'The data states no unit for them'],
    ['Discount rate', years.length > 1 && `${formatNumber(100 * settings.discountRate)}% a year, to ${years[0]}`],
    ['Cost limit', settings.maxCost != null && money(facts, settings.maxCost)],
    ['Not studied', 'Dynamics, fault levels, unit commitment, and two contingencies in a row'],
  ];
  return section('Assumptions', {
    kind: 'terms',
    terms: terms.filter((term): term is [string, string] => Boolean(term[1])),
  });
}

function physicsOf(settings: Settings): string {
  if (settings.simulator === 'dc') return 'DC';
  if (settings.simulator !== 'ac') return `The simulator "${settings.simulator}"`;
  return `AC, ${REACTIVE_LIMITS[settings.reactiveLimits]}. ${CONTROLS[controlsOf(settings)]}`;
}

function generationOf(settings: Settings): string {
  const { redispatch, criteria, valueOfLostLoad, tailYears = 1 } = settings;
  const cheapest = `The cheapest dispatch of each scenario. The last year's cost counts for ${counted(tailYears, 'year')}.`;
  return [
    isEconomic(settings)
      ? cheapest
      : redispatch
        ? 'Any dispatch within the limits of the units.'
        : "Each scenario's schedule.",
    valueOfLostLoad != null && `Demand may be shed at ${formatNumber(valueOfLostLoad)} for each MWh.`,
    `${criteria?.balance === 'DISTRIBUTED' ? 'The units share' : 'The reference bus covers'} losses and lost generation.`,
  ]
    .filter(Boolean)
    .join(' ');
}

function securityTerm({ security, outages }: Settings): Term {
  const lost = outages ? `a circuit of ${outages.join(', ')}` : 'any circuit';
  return ['Contingencies', security === 'NONE' ? 'None' : `The loss of ${lost}, with nothing cut off`];
}

function criteriaTerms(criteria: Criteria): Term[] {
  const { contingencies, emergencyVminPu, emergencyVmaxPu, maxLostLoadMw, tolerateExisting, worseningMargin } =
    criteria;
  const lost = new Intl.ListFormat('en-GB', { type: 'disjunction' }).format(contingencies.map((kind) => LOST[kind]));
  const lostLoad = maxLostLoadMw === null ? 'Any demand' : `Up to ${formatNumber(maxLostLoadMw)} MW`;
  const baseline = tolerateExisting === 'BASE' ? 'as imported' : 'in each scenario';
  return [
    ['Contingencies', lost ? `The loss of ${lost}, one at a time` : 'None'],
    [
      'In a contingency',
      lost && `Emergency ratings, and ${emergencyVminPu} to ${emergencyVmaxPu} pu. ${lostLoad} may be cut off.`,
    ],
    ...SCOPES.map((name): Term => {
      const [declared, value] = [CRITERIA[name], criteria[name]];
      return [
        declared.label,
        Array.isArray(value) ? value.join(', ') : value !== null && 'unit' in declared && `${value} ${declared.unit}`,
      ];
    }),
    [
      'Tolerated',
      tolerateExisting && `What the grid violates ${baseline}, and ${formatNumber(100 * worseningMargin)}% more`,
    ],
  ];
}

export function dataSources({ sources, importWarnings, estimates }: ReportFacts): Section {
  return section(
    'Data sources',
    sources.length === 0 && text('No file or portal is recorded for this network.'),
    table('Sources', sources, [
      { heading: 'File or dataset', cell: ({ dataset }) => dataset },
      { heading: 'Portal', cell: ({ portal }) => portal },
      { heading: 'For', cell: ({ of }) => of },
      { heading: 'Read', cell: ({ fetchedAt }) => formatTime(fetchedAt) },
      { heading: 'SHA-256 begins', cell: ({ contentHash }) => contentHash.slice(0, 16) },
    ]),
    table(
      'Estimates',
      [...estimates.values()],
      [
        { heading: 'Corridor', cell: ({ corridor }) => corridor },
        { heading: 'R, pu', cell: ({ rPu }) => rPu, format: 5 },
        { heading: 'X, pu', cell: ({ xPu }) => xPu, format: 5 },
        { heading: 'B, pu', cell: ({ bPu }) => bPu, format: 4 },
        { heading: 'Rating, MVA', cell: ({ ratingMva }) => ratingMva, format: 0 },
      ],
      WARNINGS_PRINTED,
    ),
    table(
      'Stations left out',
      sources.flatMap(
        ({ dataset, findings }) =>
          findings?.stations?.flatMap((one) => (one.status === 'MATCHED' ? [] : { ...one, dataset })) ?? [],
      ),
      [
        { heading: 'Station', cell: ({ station }) => station },
        { heading: 'Dataset', cell: ({ dataset }) => dataset },
        { heading: 'Why', cell: ({ status }) => status.toLowerCase() },
        { heading: 'MW', cell: ({ mw }) => mw, format: 1 },
      ],
      WARNINGS_PRINTED,
    ),
    table(
      'Notes of the import',
      importWarnings,
      [{ heading: 'What was repaired, assumed or left out', cell: (one) => one }],
      WARNINGS_PRINTED,
    ),
  );
}
