import type { VNode } from 'preact';
import type { ReasonsAndWarnings } from '../queries/assessment.js';

const TITLES: Record<ReasonsAndWarnings['warnings'][0]['kind'], string> = {
  REFERENCE_BEYOND_LIMITS: 'Generation beyond its limits',
  RADIAL_BACKUP: 'Radial branches doubled',
  MOSTLY_UNRATED: 'Few ratings',
  FAILS_IN_AC: 'Fails in AC',
};

/** Why a verdict may mislead. */
export function Warnings({ warnings }: Pick<ReasonsAndWarnings, 'warnings'>): VNode {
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
