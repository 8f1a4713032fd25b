import { useState } from 'preact/hooks';
import type { UserError } from '../queries/runs.js';

export interface Action {
  busy: boolean;
  problems: UserError[];
  /** Runs `act`, which resolves to what the server found wrong with its input. */
  perform: (act: () => Promise<UserError[] | void>) => void;
}

/** The state of something that the user asked for. */
export function useAction(): Action {
  const [state, setState] = useState({ busy: false, problems: [] as UserError[] });
  const perform: Action['perform'] = (act) => {
    setState({ busy: true, problems: [] });
    void act()
      .catch(({ message }: Error) => [{ message, file: null, row: null, column: null }])
      .then((problems) => setState({ busy: false, problems: problems ?? [] }));
  };
  return { ...state, perform };
}
