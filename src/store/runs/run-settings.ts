import { type CriteriaInput, withDefaults } from '../../grid/criteria.js';
import { DEFAULT_SETTINGS, type Settings } from '../../grid/settings.js';
import type { Run } from '../generated/index.js';

/** Their columns hold an empty list for null. */
export const LIST_SETTINGS = ['outages', 'committed', 'ruledOut'] as const;

/** The settings that a stored run holds in its columns. */
export function settingsOf(run: Pick<Run, keyof Settings>): Required<Settings> {
  const names = Object.keys(DEFAULT_SETTINGS) as (keyof Settings)[];
  const settings = Object.fromEntries(names.map((name) => [name, run[name]])) as unknown as Required<Settings>;
  // The defaults put the fields back in order, which jsonb does not keep.
  const criteria = run.criteria === null ? null : withDefaults(run.criteria as CriteriaInput);
  const lists = LIST_SETTINGS.map((name) => [name, run[name].length > 0 ? run[name] : null]);
  return { ...settings, ...Object.fromEntries(lists), criteria };
}
