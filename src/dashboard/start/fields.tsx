import type { VNode } from 'preact';
import { CRITERIA, SETTINGS } from '../generated/labels.js';

interface NumberProps {
  label: string;
  name: string;
  /** What a blank means. */
  placeholder: string;
  whole?: boolean;
  min?: number;
}

export function NumberField({ label, name, placeholder, whole, min }: NumberProps): VNode {
  return (
    <label>
      {label}
      <input type="number" name={name} placeholder={placeholder} step={whole ? 1 : 'any'} min={min} />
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
}

export function ChoiceField({ label, name, options, onChange }: ChoiceProps): VNode {
  return (
    <label>
      {label}
      <select name={name} onChange={(event) => onChange?.(event.currentTarget.value)}>
        {options.map(([value, text]) => (
          <option value={value}>{text}</option>
        ))}
      </select>
    </label>
  );
}

/** The filled fields of a form whose names begin with `group` and a dot, as a GraphQL input. Null if there are none. */
export function readFieldGroup(form: HTMLFormElement, group: string): object | null {
  const fields = [...form.querySelectorAll<HTMLInputElement>(`[name^="${group}."]`)].filter(({ value }) => value);
  const entries = fields.map(({ name, type, value }) => [
    name.slice(group.length + 1),
    type === 'number' ? Number(value) : value,
  ]);
  return entries.length > 0 ? Object.fromEntries(entries) : null;
}
