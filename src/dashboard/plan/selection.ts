import type { Addition, BusOrCorridor } from '../queries/solutions.js';

/** What is marked on the network: a place, or all the places of an addition. */
export type Selection = BusOrCorridor | Addition | null;

export function placesOf(selection: Selection): BusOrCorridor[] {
  if (!selection) return [];
  return 'works' in selection ? selection.works : [selection];
}

export function isSelected({ kind, key, year }: Addition, selection: Selection): boolean {
  return selection?.kind === kind && selection.key === key && (!('year' in selection) || selection.year === year);
}

export function isAt(place: BusOrCorridor | null, selection: Selection): boolean {
  return placesOf(selection).some(({ kind, key }) => kind === place?.kind && key === place.key);
}
