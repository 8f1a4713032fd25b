import type { VNode } from 'preact';
import type { Review } from '../queries/assessment.js';

const TITLES: Record<Review['warnings'][0]['kind'], string> = {
  REFERENCE_BEYOND_LIMITS: 'Generation beyond its limits',
  RADIAL_BACKUP: 'Radial branches doubled',
  MOSTLY_UNRATED: 'Few ratings',
  FAILS_IN_AC: 'Fails in AC',
  COSTS_ARE_COUNTS: 'No building costs',
};

/** Why a verdict may mislead. */
export function Warnings({ warnings }: Pick<Review, 'warnings'>): VNode {
  return (
    <>
      {warnings.map(({ kind, message }) => (
        <p class="notice warning" role="status">
          <strong>{TITLES[kind]}.</strong> {message}
        </p>
      ))}
    </>
  );
}
