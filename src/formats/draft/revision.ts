import type { Network } from '../../grid/network.js';
import type { Scenario } from '../../grid/scenario.js';
import type { InputFile } from '../files/open.js';
import { ADDITION_COUNT, FINITE, NOT_NEGATIVE, type ValidRange } from './checks.js';
import { loadDevices } from './devices.js';
import type { Draft, Elements, SourceRow } from './draft.js';
import { draftProject } from './projects.js';
import { quoted, type Report } from '../report.js';

/** A stored network to make a new version of. */
export interface BaseNetwork {
  network: Network;
  scenarios: readonly Scenario[];
  /** As `Imported.caseFile` had it. The new version takes it over. */
  caseFile?: InputFile | null;
}

/** Changes to the candidates of single elements. A null keeps the value. */
export interface CandidateChanges {
  corridors?: readonly { key: string; maxAdd?: number | null; cost?: number | null }[] | null;
  buses?:
    | readonly { key: string; shuntMaxAdd?: number | null; shuntMvar?: number | null; shuntCost?: number | null }[]
    | null;
}

/** Starts the draft as a copy of the base. Elements keep their positions, so its scenarios stay valid. */
export function loadBase(draft: Draft, { network, scenarios }: BaseNetwork): void {
  const origin = { columns: {} };
  for (const bus of network.buses) draft.buses.add({ origin, ...bus, shuntMvar: bus.shuntMvar || undefined });
  for (const unit of network.generators) draft.generators.add({ origin, ...unit });
  for (const corridor of network.corridors) draft.corridors.add({ origin, ...corridor });
  loadDevices(draft, network, origin);
  for (const project of network.projects ?? []) draft.projects.add(draftProject(project, origin));
  draft.contingencies.load(network.contingencies ?? []);
  if (scenarios.length > 0) draft.scenarios = structuredClone([...scenarios]);
}

export function applyChanges({ corridors, buses, report }: Draft, changes: CandidateChanges): void {
  change(corridors, 'corridors', changes.corridors, { maxAdd: ADDITION_COUNT, cost: NOT_NEGATIVE }, report);
  change(
    buses,
    'buses',
    changes.buses,
    { shuntMaxAdd: ADDITION_COUNT, shuntMvar: FINITE, shuntCost: NOT_NEGATIVE },
    report,
  );
}

function change<T extends { key: string; origin: SourceRow }, Field extends string>(
  elements: Elements<T>,
  list: string,
  changes: readonly ({ key: string } & { [F in NoInfer<Field>]?: number | null })[] | null | undefined,
  ranges: Record<Field, ValidRange>,
  report: Report,
): void {
  const seen = new Set<string>();
  changes?.forEach((values, index) => {
    const refuse = (field: string, message: string): void => report.problem({}, message, [list, String(index), field]);
    const name = `${elements.noun} ${quoted(values.key)}`;
    const element = elements.get(values.key);
    if (!element) return refuse('key', `The network has no ${name}.`);
    if (seen.has(values.key)) return refuse('key', `The changes name ${name} twice.`);
    seen.add(values.key);
    for (const field in ranges) {
      const value: number | null | undefined = values[field];
      if (value == null) continue;
      if (ranges[field].holds(value)) Object.assign(element, { [field]: value });
      else refuse(field, `The ${field} of ${name} must be ${ranges[field].wanted}, not ${value}.`);
    }
  });
}
