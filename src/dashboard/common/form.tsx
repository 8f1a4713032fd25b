import type { ComponentChildren, VNode } from 'preact';

interface Props {
  title: string;
  onSubmit: (form: HTMLFormElement) => void;
  children: ComponentChildren;
}

/** A card whose fields are sent by script, not by the browser. */
export function Form({ title, onSubmit, children }: Props): VNode {
  return (
    <form
      class="card"
      onSubmit={(event) => {
        event.preventDefault();
        onSubmit(event.currentTarget);
      }}
    >
      <header>
        <h2>{title}</h2>
      </header>
      {children}
    </form>
  );
}
