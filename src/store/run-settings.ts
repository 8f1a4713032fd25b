import { DEFAULT_SETTINGS, type Settings } from '../grid/settings.js';
import type { Run } from './generated/index.js';

/** The settings that a stored run holds in its columns. */
export function settingsOf(run: Pick<Run, keyof Settings>): Settings {
  const names = Object.keys(DEFAULT_SETTINGS) as (keyof Settings)[];
  const settings = Object.fromEntries(names.map((name) => [name, run[name]])) as unknown as Settings;
  return { ...settings, outages: run.outages.length > 0 ? run.outages : null };
}
