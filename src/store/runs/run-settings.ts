import { type CriteriaInput, withDefaults } from '../../grid/criteria.js';
import { DEFAULT_SETTINGS, type Settings } from '../../grid/settings.js';
import type { Run } from '../generated/index.js';

/** The settings that a stored run holds in its columns. */
export function settingsOf(run: Pick<Run, keyof Settings>): Required<Settings> {
  const names = Object.keys(DEFAULT_SETTINGS) as (keyof Settings)[];
  const settings = Object.fromEntries(names.map((name) => [name, run[name]])) as unknown as Required<Settings>;
  // The defaults put the fields back in order, which jsonb does not keep.
  const criteria = run.criteria === null ? null : withDefaults(run.criteria as CriteriaInput);
  return { ...settings, outages: run.outages.length > 0 ? run.outages : null, criteria };
}
