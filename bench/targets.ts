import type { SettingsInput } from '../src/grid/settings.js';

export interface Target {
  label: string;
  network: string;
  scenarios: string[];
  settings: SettingsInput;
  /** The proven optimum, or the best plan known. */
  reference: number;
  /** The highest cost that meets the target. */
  target: number;
}

function entry(network: string, names: string, settings: SettingsInput, reference: number, margin: number): Target {
  const label = [
    settings.simulator?.toUpperCase(),
    network,
    names === 'base' ? '' : names,
    settings.security && 'N-1',
    settings.redispatch && 'with redispatch',
  ];
  return {
    label: label.filter(Boolean).join(' '),
    network,
    scenarios: names.split('+'),
    settings,
    reference,
    target: reference * (1 + margin),
  };
}

const dc = { simulator: 'dc', maxEvaluations: 300_000 };
const ac = { simulator: 'ac', maxEvaluations: 300_000 };
const manyCases = { simulator: 'ac', maxEvaluations: 100_000 };

const DC_TARGETS = [
  entry('garver6', 'base', dc, 200, 0),
  entry('rts24', 'G1', dc, 390, 0),
  entry('rts24', 'G2', dc, 392, 0),
  entry('rts24', 'G3', dc, 218, 0),
  entry('rts24', 'G4', dc, 342, 0),
  entry('south46', 'base', dc, 154_420, 0.03),
];

export const REFINE_TARGETS = [
  ...DC_TARGETS,
  entry('rts24', 'G1', ac, 509, 0.02),
  entry('rts24', 'G2', ac, 575, 0.02),
  entry('rts24', 'G3', ac, 424, 0.02),
  entry('rts24', 'G4', ac, 513, 0.02),
  { ...entry('newmexico303', 'base', ac, 24, 0), target: 25 },
  entry('rts24', 'G1+G2+G3+G4', manyCases, 728, 0.03),
  entry('rts24', 'G1', { ...manyCases, security: 'N_MINUS_1' }, 1267, 0.03),
];

const redispatch = { simulator: 'dc', redispatch: true };

export const EXACT_TARGETS = [
  ...DC_TARGETS,
  entry('garver6', 'base', redispatch, 110, 0),
  entry('rts24', 'G1', redispatch, 152, 0),
  entry('south46', 'base', redispatch, 72_870, 0),
];
