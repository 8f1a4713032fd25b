import type { VNode } from 'preact';
import { useContext, useState } from 'preact/hooks';
import { CRITERIA, SETTINGS } from '../generated/labels.js';
import { PastRun, pastValue } from './past-run.js';

interface NumberProps {
  label: string;
  name: string;
  /** What a blank means. */
  placeholder: string;
  whole?: boolean;
  min?: number;
  /** By default that of the past run. */
  initial?: string;
}

export function NumberField({ label, name, placeholder, whole, min, initial }: NumberProps): VNode {
  const past = useContext(PastRun);
  return (
    <label>
      {label}
      <input
        type="number"
        name={name}
        placeholder={placeholder}
        step={whole ? 1 : 'any'}
        min={min}
        defaultValue={initial ?? pastValue(past, name)}
      />
    </label>
  );
}

const DECLARED = { settings: SETTINGS, criteria: CRITERIA };

interface SettingProps<Group extends keyof typeof DECLARED> {
  group: Group;
  name: keyof (typeof DECLARED)[Group] & string;
  /** What a blank means, where there is no default. */
  blank?: string;
}

/** The field of a setting or a criterion that is a number, with its declared label, unit and default. */
export function SettingField<Group extends keyof typeof DECLARED>({ group, name, blank }: SettingProps<Group>): VNode {
  const setting = DECLARED[group][name] as { label: string; unit?: string; type: string; default: unknown };
  return (
    <NumberField
      label={setting.unit ? `${setting.label}, ${setting.unit}` : setting.label}
      name={`${group}.${name}`}
      placeholder={String(setting.default ?? blank ?? 'None')}
      whole={setting.type === 'whole'}
    />
  );
}

interface ChoiceProps {
  label: string;
  name: string;
  /** Values and their labels. The first is the default. */
  options: [string, string][];
  onChange?: (value: string) => void;
  /** By default that of the past run. */
  initial?: string;
}

export function ChoiceField({ label, name, options, onChange, initial }: ChoiceProps): VNode {
  const past = useContext(PastRun);
  const [chosen, setChosen] = useState(initial ?? pastValue(past, name));
  const choose = (value: string): void => {
    setChosen(value);
    onChange?.(value);
  };
  return (
    <label>
      {label}
      <select
        name={name}
        value={options.some(([value]) => value === chosen) ? chosen : options.at(0)?.[0]}
        onChange={(event) => choose(event.currentTarget.value)}
      >
        {options.map(([value, text]) => (
          <option value={value}>{text}</option>
        ))}
      </select>
    </label>
  );
}

/** The fields of a form whose names begin with `group` and a dot, as a GraphQL input. A blank is null, which is the default. */
export function readFieldGroup(form: HTMLFormElement, group: string): Record<string, string | number | null> {
  const entries = [...form.querySelectorAll<HTMLInputElement>(`[name^="${group}."]`)].map(({ name, type, value }) => [
    name.slice(group.length + 1),
    value ? (type === 'number' ? Number(value) : value) : null,
  ]);
  return Object.fromEntries(entries);
}
