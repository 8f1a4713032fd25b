import type { VNode } from 'preact';

interface NumberProps {
  label: string;
  name: string;
  /** What a blank means. */
  placeholder: string;
  whole?: boolean;
}

export function NumberField({ label, name, placeholder, whole }: NumberProps): VNode {
  return (
    <label>
      {label}
      <input type="number" name={name} placeholder={placeholder} step={whole ? 1 : 'any'} />
    </label>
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
