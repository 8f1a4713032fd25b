import type { ComponentChildren, VNode } from 'preact';

interface Props<Name extends string> {
  label: string;
  names: readonly Name[];
  current: Name;
  onChoose: (name: Name) => void;
  /** The content of the current one. */
  children: ComponentChildren;
}

/** The arrow keys move among the tabs. */
export function Tabs<Name extends string>({ label, names, current, onChoose, children }: Props<Name>): VNode {
  const move = (event: KeyboardEvent): void => {
    const step = { ArrowLeft: names.length - 1, ArrowRight: 1 }[event.key];
    if (!step) return;
    const next = (names.indexOf(current) + step) % names.length;
    onChoose(names[next]);
    ((event.currentTarget as HTMLElement).children[next] as HTMLElement).focus();
  };
  return (
    <section class="card tabs" aria-label={label}>
      <div role="tablist" onKeyDown={move}>
        {names.map((name) => (
          <button
            key={name}
            role="tab"
            class="plain"
            aria-selected={name === current}
            tabIndex={name === current ? 0 : -1}
            onClick={() => onChoose(name)}
          >
            {name}
          </button>
        ))}
      </div>
      <div role="tabpanel" key={current} aria-label={current} class={current.toLowerCase()}>
        {children}
      </div>
    </section>
  );
}
