import { BASE_MVA } from '../grid/network.js';
import { type CostUnit, costUnitName, parseCostUnit } from '../grid/cost-units.js';

/** What one of each physical unit is worth in pu or MVA, at a voltage and a frequency. */
const AT_VOLTAGE = {
  ohm: (kv: number) => BASE_MVA / kv ** 2,
  siemens: (kv: number) => kv ** 2 / BASE_MVA,
  henry: (kv: number, hertz: number) => (2 * Math.PI * hertz * BASE_MVA) / kv ** 2,
  farad: (kv: number, hertz: number) => (2 * Math.PI * hertz * kv ** 2) / BASE_MVA,
  kiloampere: (kv: number) => Math.sqrt(3) * kv,
  kilovolt: (kv: number) => 1 / kv,
};

export interface Unit {
  /** Empty where none was stated, and the column's own is assumed. */
  name: string;
  /** Converts to the column's own unit, or else to `physical`. */
  factor: number;
  physical?: keyof typeof AT_VOLTAGE;
  /** The value is for this many km. */
  perKm?: number;
  /** The base of a per-unit value, where the unit names it. `own` is that of the row's equipment. */
  baseMva?: number | 'own';
  hertz?: number;
  /** The value is half of a line's charging. */
  isHalf?: boolean;
  cost?: CostUnit;
}

export const UNSTATED: Unit = { name: '', factor: 1 };

/** A unit's name, its factor, its other spellings, and the physical unit that the factor leads to. */
type Entry = [string, number, string?, Unit['physical']?];

const KM_PER_MILE = 1.609344;
const PERCENT: Entry = ['%', 0.01, 'percent'];
const PER_UNIT: Entry[] = [['pu', 1, 'perunit pperu'], PERCENT];
const multiples = (unit: string): Entry[] => [
  [`M${unit}`, 1, `m${unit.toLowerCase()}s`],
  [unit, 1e-6],
  [`k${unit}`, 1e-3],
  [`G${unit}`, 1e3],
];

/** The units of each quantity, for files and portals alike. The first is the quantity's own. */
const UNITS = {
  text: [],
  flag: [],
  count: [],
  money: [],
  costPerHour: [],
  costPerMwh: [],
  costPerMw2h: [],
  hours: [['h', 1, 'hr hrs hour hours hpera hperyr hperyear hoursperyear peryear']],
  mw: multiples('W'),
  mvar: multiples('var'),
  mva: multiples('VA'),
  rating: [
    ...multiples('VA'),
    ['MW', 1],
    ['kW', 1e-3],
    ['GW', 1e3],
    ['kA', 1, 'kamp kamps', 'kiloampere'],
    ['A', 1e-3, 'amp amps ampere amperes', 'kiloampere'],
  ],
  kv: [
    ['kV', 1],
    ['V', 1e-3],
  ],
  km: [
    ['km', 1, 'kms kilometre kilometres kilometer kilometers'],
    ['m', 1e-3, 'metre metres meter meters'],
    ['mi', KM_PER_MILE, 'mile miles'],
    ['ft', 3.048e-4, 'feet'],
    ['kft', 0.3048, '1000ft'],
  ],
  degrees: [
    ['deg', 1, 'degree degrees'],
    ['rad', 180 / Math.PI, 'radians'],
  ],
  hertz: [['Hz', 1]],
  pu: PER_UNIT,
  weight: [...PER_UNIT, ['MW', 1]],
  voltage: [...PER_UNIT, ['kV', 1, '', 'kilovolt']],
  impedance: [
    ...PER_UNIT,
    ['ohm', 1, 'ohms', 'ohm'],
    ['mohm', 1e-3, 'mohms milliohm milliohms', 'ohm'],
    ['mH', 1e-3, '', 'henry'],
  ],
  susceptance: [
    ...PER_UNIT,
    ['S', 1, 'siemens mho', 'siemens'],
    ['mS', 1e-3, '', 'siemens'],
    ['uS', 1e-6, 'microsiemens umho umhos', 'siemens'],
    ['uF', 1e-6, '', 'farad'],
    ['nF', 1e-9, '', 'farad'],
    // Mvar at 1 pu do not depend on the equipment's own base.
    ['Mvar', 1 / BASE_MVA],
  ],
} satisfies Record<string, Entry[]>;

export type Quantity = keyof typeof UNITS;

/** Spells out the signs that units have. Normalizing merges the two code points that each of Ω and µ has. */
export function spelled(text: string): string {
  return text
    .slice(0, 200)
    .normalize('NFKC')
    .toLowerCase()
    .replace(/%/g, 'pct')
    .replace(/ω/g, 'ohm')
    .replace(/μ/g, 'u');
}

const compact = (text: string): string =>
  spelled(text)
    .replace(/\//g, 'per')
    .replace(/[^\p{L}\d]/gu, '');

const BY_SPELLING = new Map(
  Object.entries<Entry[]>(UNITS).flatMap(([quantity, entries]) =>
    entries.flatMap(([name, factor, spellings, physical]) =>
      [compact(name), ...(spellings ? spellings.split(' ') : [])].map((spelling): [string, Unit] => [
        `${quantity} ${spelling}`,
        { name, factor, physical, baseMva: quantity === 'susceptance' && name === 'Mvar' ? BASE_MVA : undefined },
      ]),
    ),
  ),
);

export function isNumeric(quantity: Quantity): boolean {
  return quantity !== 'text' && quantity !== 'flag';
}

export function unitNames(quantity: Quantity): string[] {
  return UNITS[quantity].map(([name]) => name);
}

const PER_LENGTH =
  /(?:\/|per)[\s_-]*(100)?\s?(km|kilomet(?:er|re)|miles?|mi|kft|1000\s?ft|ft|met(?:er|re)|m)(?!\p{L})/u;
const PER_CIRCUIT = /(?:\/|per)[\s_-]*(?:circuit|ckt)(?!\p{L})|\beach\b/u;
const STATED_BASE = /(?:on|at|@|base)?[\s_=]*(\d+(?:\.\d+)?)[\s_-]*mva(?:[\s_]*base)?/;
const NAMED_BASE =
  /(?:on[\s_]+)?(?:(system)|own|self|nameplate)(?:[\s_]*(?:mva|base|rating))*|on[\s_]+(?:rating|rated|winding|transformer)(?:[\s_]*(?:mva|base|rating|power))*/;
const FREQUENCY = /(?:at|@)?[\s_]*(\d+(?:\.\d+)?)[\s_]*hz/;

/** Reads a unit of a quantity: `kW`, `Ω/km`, `% on 50 MVA`, `nF/km at 50 Hz`, `M$ per mile`. Undefined if it is none. */
export function parseUnit(quantity: Quantity, text: string): Unit | undefined {
  if (isOperatingCost(quantity)) return parseOperatingUnit(quantity, spelled(text));
  let rest = spelled(text);
  const take = (pattern: RegExp): RegExpExecArray | null => {
    const found = pattern.exec(rest);
    rest = rest.replace(pattern, ' ');
    return found;
  };
  const isBranch = quantity === 'impedance' || quantity === 'susceptance';
  if (isBranch || quantity === 'money' || quantity === 'rating') take(PER_CIRCUIT);
  if (isBranch) rest = rest.replace(/(\/|per)[\s_]*phase/, '').replace(/micro[\s_-]*(?=[sf]\b)/, 'u');
  if (isBranch) rest = rest.replace(/(ohms?|us|nf)[\s_](km|mi|mile)\b/, '$1/$2');
  const length = isBranch || quantity === 'money' ? take(PER_LENGTH) : null;
  const [stated, named, frequency] = [STATED_BASE, NAMED_BASE, FREQUENCY].map((part) => (isBranch ? take(part) : null));

  const unit = plainUnit(quantity, rest);
  if (!unit || !(length || stated || named || frequency)) return unit;
  // "X per km" may be in ohms or in pu.
  if (isBranch && length && unit === UNSTATED) return undefined;
  const per = length && BY_SPELLING.get(`km ${compact(length[2])}`)!;
  const baseMva = stated ? Number(stated[1]) : named ? (named[1] ? BASE_MVA : 'own') : undefined;
  const name = [
    `${unit.name || (isBranch ? 'pu' : '')}${per ? `/${length[1] ?? ''}${per.name}` : ''}`,
    baseMva === undefined ? '' : baseMva === 'own' ? ' on own base' : ` on ${baseMva} MVA`,
    frequency ? ` at ${frequency[1]} Hz` : '',
  ].join('');
  const perKm = per ? per.factor * Number(length[1] ?? 1) : undefined;
  return {
    ...unit,
    name,
    perKm,
    baseMva: unit.baseMva ?? baseMva,
    hertz: frequency ? Number(frequency[1]) : undefined,
  };
}

const HOUR = '(?:h|hr|hour)';
/** What the generators' costs are for: its name, and its spellings with the factor that leads to it. */
const OPERATING_COSTS = {
  costPerHour: ['h', [[HOUR, 1]]],
  costPerMwh: [
    'MWh',
    [
      [`mw${HOUR}`, 1],
      [`kw${HOUR}`, 1e3],
      [`gw${HOUR}`, 1e-3],
    ],
  ],
  costPerMw2h: ['MW2h', [[`mw2(?:per)?${HOUR}|mwh2`, 1]]],
} satisfies Partial<Record<Quantity, [string, [string, number][]]>>;
const SMALL_COINS: Partial<Record<string, [currency: string, factor: number]>> = {
  '¢': ['$', 0.01],
  cents: ['$', 0.01],
  mills: ['$', 0.001],
  p: ['GBP', 0.01],
  '€ct': ['EUR', 0.01],
  'c€': ['EUR', 0.01],
};

export function isOperatingCost(quantity: Quantity): quantity is keyof typeof OPERATING_COSTS {
  return quantity in OPERATING_COSTS;
}

/** Reads `$/MWh`, `k€ per hour`, `¢/kWh` or a currency alone. Its factor leads to the plain currency. */
function parseOperatingUnit(quantity: keyof typeof OPERATING_COSTS, text: string): Unit | undefined {
  const [name, spellings] = OPERATING_COSTS[quantity];
  const [money, ...rest] = text.replace(/[()[\],]/g, ' ').split(/\/|per/);
  const per = compact(rest.join('per'));
  const times = per === '' ? 1 : spellings.find(([all]) => new RegExp(`^(?:${all})$`).test(per))?.[1];
  const word = money.replace(/[\s_]+/g, ' ').trim();
  if (times === undefined) return undefined;
  const size = times === 1 ? name : times > 1 ? 'kWh' : 'GWh';
  if (!/[\p{L}\p{Sc}\d]/u.test(word)) return times === 1 ? UNSTATED : { name: `/${size}`, factor: times };
  const coin = Object.hasOwn(SMALL_COINS, word) ? SMALL_COINS[word] : undefined;
  const cost = coin ? { currency: coin[0], multiple: coin[1] } : parseCostUnit(word);
  if (!cost?.currency) return undefined;
  const plain = { currency: cost.currency, multiple: 1 };
  return {
    name: `${coin ? word : costUnitName(cost)}${per && `/${size}`}`,
    factor: times * cost.multiple,
    cost: plain,
  };
}

function plainUnit(quantity: Quantity, text: string): Unit | undefined {
  // The slash of "P/MW" only sets the unit apart.
  const bare = text.replace(/^[\s_]*\//, '');
  const word = compact(bare);
  if (quantity === 'money') {
    if (word === '' && !/\p{Sc}/u.test(bare)) return UNSTATED;
    const cost = parseCostUnit(bare.replace(/_/g, ' '));
    return cost && { name: costUnitName(cost), factor: 1, cost };
  }
  if (word === '') return UNSTATED;
  return BY_SPELLING.get(`${quantity} ${word}`) ?? BY_SPELLING.get(`${quantity} ${word.replace(/^in/, '')}`);
}

/** The quantities that have this unit. */
export function quantitiesOf(text: string): Quantity[] {
  return (Object.keys(UNITS) as Quantity[]).filter(
    (quantity) => quantity !== 'hours' && !isOperatingCost(quantity) && parseUnit(quantity, text)?.name,
  );
}

export function needsFrequency({ physical }: Unit): boolean {
  return physical === 'farad' || physical === 'henry';
}

/** What a unit is worth in its column's own, leaving aside any length or MVA base. */
export function factorAt({ factor, physical }: Unit, kv: number, hertz = NaN): number {
  return physical ? factor * AT_VOLTAGE[physical](kv, hertz) : factor;
}

/** Fifteen digits drop the noise of a conversion, so that 300 kW is 0.3 MW. */
export function scaled(value: number, factor: number): number {
  return factor === 1 ? value : Number((value * factor).toPrecision(15));
}
