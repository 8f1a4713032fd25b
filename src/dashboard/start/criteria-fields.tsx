import type { VNode } from 'preact';
import { useContext, useState } from 'preact/hooks';
import { CONTINGENCY_KINDS } from '../common/criteria-labels.js';
import { CRITERIA, SETTINGS } from '../generated/labels.js';
import type { ContingencyKind, RunSettingsInput } from '../generated/operations.js';
import type { Run } from '../queries/runs.js';
import { ChoiceField, readFieldGroup, SettingField } from './fields.js';
import { PastRun } from './past-run.js';

const CHOICES = { INTACT: 'The intact network only', STANDARD: 'N-1, by the standard criteria' };
const CONTROLS = {
  OFF: 'Off: taps and shunts stay put',
  ON: 'On: in the intact network',
  ALWAYS: 'Always: after a contingency too',
};

/** What the plan must withstand. Left as they are, the fields give the standard criteria. */
export function CriteriaFields(): VNode {
  const past = useContext(PastRun)?.settings;
  const oldRule = past?.security === 'N_MINUS_1';
  const [choice, setChoice] = useState(past?.criteria ? 'STANDARD' : oldRule ? 'OLD' : 'INTACT');
  const choices = Object.entries({ ...CHOICES, ...(oldRule && { OLD: 'The old N-1 rule' }) });
  return (
    <fieldset>
      <legend>Criteria</legend>
      <ChoiceField label="Plan for" name="withstand" options={choices} initial={choice} onChange={setChoice} />
      <ChoiceField
        label={SETTINGS.controls.label}
        name="settings.controls"
        initial={past?.controls === (past?.criteria ? 'ON' : 'OFF') ? '' : undefined}
        options={[['', `By default: ${choice === 'STANDARD' ? 'on' : 'off'}`], ...Object.entries(CONTROLS)]}
      />
      {choice === 'STANDARD' && (
        <>
          <fieldset class="ticks wide">
            <legend>{CRITERIA.contingencies.label}</legend>
            {Object.entries(CONTINGENCY_KINDS).map(([kind, label]) => (
              <label class="inline">
                <input
                  type="checkbox"
                  name="kind"
                  value={kind}
                  defaultChecked={past?.criteria?.contingencies.includes(kind as ContingencyKind) ?? true}
                />
                {label}
              </label>
            ))}
          </fieldset>
          <SettingField group="criteria" name="emergencyVminPu" />
          <SettingField group="criteria" name="emergencyVmaxPu" />
          <SettingField group="criteria" name="outageMinKv" blank="All levels" />
          <SettingField group="criteria" name="monitorMinKv" blank="All levels" />
          <SettingField group="criteria" name="maxLostLoadMw" blank="No limit" />
          <label class="wide">
            Waivers: contingencies to report but not plan for, one a line
            <textarea name="waivers" rows={2} placeholder="None" defaultValue={past?.criteria?.waivers.join('\n')} />
          </label>
        </>
      )}
    </fieldset>
  );
}

/** The settings that say what a plan must withstand. Criteria without a field stay those of the past run. */
export function readCriteria(form: HTMLFormElement, past: Run | null): RunSettingsInput {
  const fields = new FormData(form);
  if (fields.get('withstand') === 'OLD') return {};
  const intact = { criteria: null, security: null, outages: null };
  if (fields.get('withstand') === 'INTACT') return { ...intact, emergencyRatingFactor: null };
  const lines = String(fields.get('waivers')).split('\n');
  const waivers = lines.map((line) => line.trim()).filter(Boolean);
  const contingencies = fields.getAll('kind') as ContingencyKind[];
  return {
    ...intact,
    criteria: { ...past?.settings.criteria, ...readFieldGroup(form, 'criteria'), contingencies, waivers },
  };
}
