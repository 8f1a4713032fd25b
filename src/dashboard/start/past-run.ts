import { createContext } from 'preact';
import type { Run } from '../queries/runs.js';

/** The run that the form repeats, whose settings its fields begin with. */
export const PastRun = createContext<Run | null>(null);

/** The past run's value for a field such as "criteria.emergencyVminPu". Blank if it has none. */
export function pastValue(past: Run | null, field: string): string {
  const [group, name] = field.split('.');
  const values: Partial<Record<string, object | null>> = {
    settings: past?.settings,
    criteria: past?.settings.criteria,
  };
  return String((values[group] as Record<string, unknown> | null | undefined)?.[name] ?? '');
}
