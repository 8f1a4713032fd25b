import type { VNode } from 'preact';
import { SETTINGS } from '../generated/labels.js';
import type { RunSettingsInput } from '../generated/operations.js';
import type { Project } from '../queries/networks.js';
import { NumberField } from './fields.js';
import { ProjectChoices } from './project-choices.js';

/** What a plan may build and spend, and how later costs count. */
export function InvestmentFields({ projects, costUnit }: { projects?: Project[]; costUnit: string | null }): VNode {
  return (
    <fieldset>
      <legend>Investment</legend>
      <NumberField label={`${SETTINGS.discountRate.label}, % a year`} name="discountPercent" placeholder="0" min={0} />
      <NumberField
        label={`${SETTINGS.maxCost.label}, as a present value${costUnit ? ` in ${costUnit}` : ''}`}
        name="settings.maxCost"
        placeholder="No limit"
        min={0}
      />
      {projects && projects.length > 0 && <ProjectChoices projects={projects} costUnit={costUnit} />}
    </fieldset>
  );
}

/** The settings that these fields hold under other names than their own. */
export function readInvestment(fields: FormData): RunSettingsInput {
  const keys = (name: string): string[] | undefined =>
    fields.has(name) ? (fields.getAll(name) as string[]) : undefined;
  // Rounded, since 1.1 / 100 is not quite 0.011.
  const discountRate = Number((Number(fields.get('discountPercent')) / 100).toPrecision(12));
  return { discountRate, committed: keys('committed'), ruledOut: keys('ruledOut') };
}
