import { z } from 'zod';
import type { Criteria } from '../../grid/criteria.js';
import type { Settings, SettingsInput } from '../../grid/settings.js';
import { checkShape, isPrintedResult, nameSchema, onlyFields, readJsonFile } from './json-file.js';

const WANTED = 'settings in JSON, such as {"scenarios": ["peak"], "settings": {"seed": 2}}';

// Only the types are checked here. `resolveSettings` checks the values.
const [text, number, names] = [z.string().nullish(), z.number().nullish(), z.array(nameSchema).nullish()];
const criteria = onlyFields({
  ...{ contingencies: names, balance: text, waivers: names, tolerateExisting: text, worseningMargin: number },
  ...{ maxLostLoadMw: number, emergencyVminPu: number, emergencyVmaxPu: number, maxVoltageDropPu: number },
  ...{ outageMinKv: number, outageMaxKv: number, outageAreas: names },
  ...{ monitorMinKv: number, monitorMaxKv: number, monitorAreas: names },
} satisfies Record<keyof Criteria, z.ZodType>);
const settings = onlyFields({
  ...{ simulator: text, reactiveLimits: text, strategy: text, redispatch: z.boolean().nullish() },
  ...{ heuristic: text, discrepancies: number, maxWorsening: number, maxFailures: number, hops: number },
  ...{ criteria: criteria.nullish(), security: text, outages: names, emergencyRatingFactor: number },
  ...{ seed: number, maxEvaluations: number, maxSeconds: number },
} satisfies Record<keyof Settings, z.ZodType>);
const file = onlyFields({
  scenarios: z.array(nameSchema).min(1, 'is empty. Leave it out for the base scenario.').nullish(),
  settings: settings.nullish(),
});

export interface SettingsFile {
  scenarios?: string[] | null;
  settings?: SettingsInput | null;
}

/** The scenarios and settings in a JSON file, either alone or in a result of `optimize --json`. */
export async function readSettingsFile(path: string): Promise<SettingsFile> {
  const json = await readJsonFile(path, WANTED);
  return checkShape(path, json, isPrintedResult(json) ? z.object(file.shape) : file) as SettingsFile;
}
