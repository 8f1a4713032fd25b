import type { VNode } from 'preact';
import { useContext, useState } from 'preact/hooks';
import { SETTINGS } from '../generated/labels.js';
import type { RunSettingsInput } from '../generated/operations.js';
import type { Project } from '../queries/networks.js';
import { ChoiceField, NumberField, SettingField } from './fields.js';
import { PastRun } from './past-run.js';
import { ProjectChoices } from './project-choices.js';

const DISPATCHES = { FIXED: "Each scenario's schedule", ECONOMIC: 'The cheapest: count operating cost' };

/** What a plan may build and spend, and how later costs count. */
export function InvestmentFields({ projects, costUnit }: { projects?: Project[]; costUnit: string | null }): VNode {
  const past = useContext(PastRun)?.settings;
  const [dispatch, setDispatch] = useState<string>(past?.dispatch ?? 'FIXED');
  return (
    <fieldset>
      <legend>Investment</legend>
      <NumberField
        label={`${SETTINGS.discountRate.label}, % a year`}
        name="discountPercent"
        placeholder="0"
        min={0}
        initial={past?.discountRate ? String(Number((100 * past.discountRate).toPrecision(12))) : ''}
      />
      <NumberField
        label={`${SETTINGS.maxCost.label}, as a present value${costUnit ? ` in ${costUnit}` : ''}`}
        name="settings.maxCost"
        placeholder="No limit"
        min={0}
      />
      <ChoiceField
        label={SETTINGS.dispatch.label}
        name="settings.dispatch"
        options={Object.entries(DISPATCHES)}
        onChange={setDispatch}
      />
      {dispatch === 'ECONOMIC' && (
        <>
          <SettingField group="settings" name="tailYears" />
          <SettingField group="settings" name="valueOfLostLoad" blank="Shed nothing" />
        </>
      )}
      {projects && projects.length > 0 && <ProjectChoices projects={projects} costUnit={costUnit} />}
    </fieldset>
  );
}

/** The settings that these fields hold under other names than their own. */
export function readInvestment(fields: FormData): RunSettingsInput {
  const keys = (name: string): string[] | null => (fields.has(name) ? (fields.getAll(name) as string[]) : null);
  // Rounded, since 1.1 / 100 is not quite 0.011.
  const discountRate = Number((Number(fields.get('discountPercent')) / 100).toPrecision(12));
  return { discountRate, committed: keys('committed'), ruledOut: keys('ruledOut') };
}
