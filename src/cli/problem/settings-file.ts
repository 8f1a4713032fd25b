import { z } from 'zod';
import { CRITERIA } from '../../grid/criteria.js';
import type { SettingDeclaration } from '../../grid/setting-declaration.js';
import { controlsOf, SETTINGS, type SettingsInput } from '../../grid/settings.js';
import { checkShape, isPrintedResult, nameSchema, onlyFields, readJsonFile } from './json-file.js';

const WANTED = 'settings in JSON, such as {"scenarios": ["peak"], "settings": {"seed": 2}}';

// Only the types are checked here. `resolveSettings` checks the values.
const [text, number] = [z.string(), z.number()];
const TYPES: Record<SettingDeclaration['type'], z.ZodType> = {
  ...{ name: text, choice: text, whole: number, number, positive: number },
  ...{ boolean: z.boolean(), list: z.array(nameSchema) },
};
const shapeOf = (declared: Record<string, SettingDeclaration>): Record<string, z.ZodType> =>
  Object.fromEntries(Object.entries(declared).map(([name, { type }]) => [name, TYPES[type].nullish()]));

const settings = onlyFields({ ...shapeOf(SETTINGS), criteria: onlyFields(shapeOf(CRITERIA)).nullish() });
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
  if (!isPrintedResult(json)) return checkShape(path, json, file) as SettingsFile;
  const printed = checkShape(path, json, z.object({ ...file.shape, controlsByDefault: z.boolean().optional() }));
  const { scenarios, settings: given } = printed as SettingsFile;
  // Controls that nobody chose, then or by editing the file, go on following the criteria.
  const follows = printed.controlsByDefault && given?.controls === controlsOf({ criteria: given?.criteria });
  return { scenarios, settings: follows ? { ...given, controls: null } : given };
}
