import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { CONTINGENCY_KINDS } from '../common/criteria-labels.js';
import { CRITERIA, SETTINGS } from '../generated/labels.js';
import type { ContingencyKind, CriteriaInput } from '../generated/operations.js';
import { ChoiceField, readFieldGroup, SettingField } from './fields.js';

const CHOICES = { INTACT: 'The intact network only', STANDARD: 'N-1, by the standard criteria' };
const CONTROLS = {
  OFF: 'Off: taps and shunts stay put',
  ON: 'On: in the intact network',
  ALWAYS: 'Always: after a contingency too',
};

/** What the plan must withstand. Left as they are, the fields give the standard criteria. */
export function CriteriaFields(): VNode {
  const [choice, setChoice] = useState('INTACT');
  return (
    <fieldset>
      <legend>Criteria</legend>
      <ChoiceField label="Plan for" name="withstand" options={Object.entries(CHOICES)} onChange={setChoice} />
      <ChoiceField
        label={SETTINGS.controls.label}
        name="settings.controls"
        options={[['', `By default: ${choice === 'STANDARD' ? 'on' : 'off'}`], ...Object.entries(CONTROLS)]}
      />
      {choice === 'STANDARD' && (
        <>
          <fieldset class="ticks wide">
            <legend>{CRITERIA.contingencies.label}</legend>
            {Object.entries(CONTINGENCY_KINDS).map(([kind, label]) => (
              <label class="inline">
                <input type="checkbox" name="kind" value={kind} defaultChecked />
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
            <textarea name="waivers" rows={2} placeholder="None" />
          </label>
        </>
      )}
    </fieldset>
  );
}

/** The criteria that the fields hold. Null for the intact network only. */
export function readCriteria(form: HTMLFormElement): CriteriaInput | null {
  const fields = new FormData(form);
  if (fields.get('withstand') !== 'STANDARD') return null;
  const lines = String(fields.get('waivers')).split('\n');
  const waivers = lines.map((line) => line.trim()).filter(Boolean);
  const contingencies = fields.getAll('kind') as ContingencyKind[];
  return { ...readFieldGroup(form, 'criteria'), contingencies, waivers };
}
