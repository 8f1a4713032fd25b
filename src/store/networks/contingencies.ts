import type pg from 'pg';
import { type Contingency, makeContingency } from '../../grid/network.js';
import type { Loading } from '../postgres/database.js';
import { partsOfNetwork } from './parts.js';

/** Each column of an element's row, and the list that it belongs to. */
const KINDS = [
  ['corridor', 'corridors'],
  ['generator', 'generators'],
  ['bus', 'buses'],
  ['link', 'links'],
] as const;

type Element = { contingency: number } & { [Column in (typeof KINDS)[number][0]]?: number | null };

const CONTINGENCIES = partsOfNetwork<{ key: string }>('contingencies', { key: 'text' });
const ELEMENTS = partsOfNetwork<Element>('contingency_elements', {
  contingency: 'integer',
  corridor: 'integer',
  generator: 'integer',
  bus: 'integer',
  link: 'integer',
});

export async function insertContingencies(
  client: pg.ClientBase,
  networkId: number,
  contingencies: readonly Contingency[],
): Promise<void> {
  const elements = contingencies.flatMap((lists, contingency) =>
    KINDS.flatMap(([column, list]) => (lists[list] ?? []).map((position) => ({ contingency, [column]: position }))),
  );
  await CONTINGENCIES.write(client, networkId, contingencies);
  await ELEMENTS.write(client, networkId, elements);
}

/** A network's listed contingencies, in order. */
export async function loadContingencies({ writePool }: Loading, networkId: number): Promise<Contingency[]> {
  const contingencies = (await CONTINGENCIES.read(writePool, networkId)).map(makeContingency);
  for (const element of await ELEMENTS.read(writePool, networkId)) {
    for (const [column, list] of KINDS) {
      if (element[column] != null) contingencies[element.contingency][list]!.push(element[column]);
    }
  }
  return contingencies;
}
