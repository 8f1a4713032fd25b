// How a run setting or a criterion is declared. Its type, default, checks, flag, help and label follow from that.

export const INT_MAX = 2 ** 31 - 1;

/** The values that a setting may have. */
type Domain =
  | { type: 'choice'; choices: readonly string[] }
  | { type: 'whole' | 'number'; least: number; most: number }
  /** Any number above 0. */
  | { type: 'positive' }
  | { type: 'boolean' }
  | { type: 'name' }
  /** `of` says what each entry is. */
  | { type: 'list'; of: string; choices?: readonly string[] };

export type SettingDeclaration = Domain & {
  label: string;
  unit?: string;
  /** A phrase for the command's help. */
  help: string;
  /** Only a setting whose default is null may be null. */
  default: string | number | boolean | readonly string[] | null;
  /** Where its flag is not named after it. */
  flag?: string;
};

type ValueIn<D> = D extends { type: 'list' }
  ? (D extends { choices: readonly (infer Choice)[] } ? Choice : string)[]
  : D extends { choices: readonly (infer Choice)[] }
    ? Choice
    : D extends { type: 'name' }
      ? string
      : D extends { type: 'boolean' }
        ? boolean
        : number;

/** A value for each declared setting. */
export type SettingValues<Declared> = {
  -readonly [Name in keyof Declared]:
    ValueIn<Declared[Name]> | (Declared[Name] extends { default: null } ? null : never);
};

export function defaultsOf<Declared extends Record<string, SettingDeclaration>>(
  declared: Declared,
): SettingValues<Declared> {
  const entries = Object.entries(declared).map(([name, setting]) => [name, setting.default]);
  return Object.fromEntries(entries);
}

/** What a single value must be and is not, such as "above 0". Null if it will do. */
export function unmetRequirement(setting: SettingDeclaration, value: unknown): string | null {
  if (value === null && setting.default === null) return null;
  const number = typeof value === 'number' ? value : NaN;
  switch (setting.type) {
    case 'choice':
      return setting.choices.includes(value as string) ? null : `one of ${setting.choices.join(', ')}`;
    case 'positive':
      return Number.isFinite(number) && number > 0 ? null : 'above 0';
    case 'whole':
    case 'number': {
      const { type, least, most } = setting;
      const wellFormed = type === 'number' ? Number.isFinite(number) : Number.isInteger(number);
      if (number >= least && number <= most && wellFormed) return null;
      if (most === Infinity) return `${least} or more`;
      return `${type === 'whole' ? 'a whole number ' : ''}from ${least} to ${most}`;
    }
    default:
      return null;
  }
}
