// The declared measures as lists, for code that treats them all alike.
import { type MeasureDeclaration, type MeasureName, MEASURES, type MeasuresWith } from './objective.js';

export type StoredMeasureName = keyof MeasuresWith<{ column: string }>;

export interface Measure extends MeasureDeclaration {
  name: MeasureName;
  /** The stored measures that add up to it. One that is stored has itself alone. */
  parts: readonly StoredMeasureName[];
}

export type StoredMeasure = Measure & Required<Pick<Measure, 'column'>> & { name: StoredMeasureName };

export const ALL_MEASURES = Object.entries<MeasureDeclaration>(MEASURES).map(
  ([name, declared]) => ({ ...declared, name, parts: declared.sumOf ?? [name] }) as Measure,
);

export const STORED_MEASURES = ALL_MEASURES.filter((measure): measure is StoredMeasure => 'column' in measure);
export const VIOLATION_MEASURES = ALL_MEASURES.filter(({ violation }) => violation);

/** Those that rank plans, the first foremost. */
export const RANKING_MEASURES = ALL_MEASURES.filter(({ tie }) => tie);
export const RANKING_VIOLATIONS = RANKING_MEASURES.filter(({ violation }) => violation);

/** What a plan's summary shows: its costs, and the violations that rank it. A run keeps a copy of its best plan's. */
export const SUMMARY_MEASURES = [...ALL_MEASURES.filter(({ violation }) => !violation), ...RANKING_VIOLATIONS];

/** A solution, an assessment, a case or its flows. A stored solution has text where a measure's column does. */
export type Measured = { converged: boolean } & Partial<Record<StoredMeasureName, number | string | null>>;

/** Null for a violation unless the result converged, and for what the result does not have. */
export function valueOf({ violation, parts }: Measure, result: Measured): number | null {
  const values = parts.map((part) => result[part]);
  if ((violation && !result.converged) || !values.every((value) => value != null)) return null;
  return values.reduce<number>((sum, value) => sum + Number(value), 0);
}

export type MeasureValues<Traits> = Record<keyof MeasuresWith<Traits>, number | null>;

/** The values of `RANKING_VIOLATIONS`, by name. */
export function rankingViolationsOf(result: Measured): MeasureValues<{ violation: true; tie: object }> {
  return valuesOf(RANKING_VIOLATIONS, result);
}

export type MeasureSummary = MeasureValues<{ violation: true; tie: object }> & MeasuresWith<{ violation: false }>;

/** The values of `SUMMARY_MEASURES`, by name. */
export function summaryOf(result: Measured & Record<'cost' | 'operatingCost', unknown>): MeasureSummary {
  return valuesOf(SUMMARY_MEASURES, result) as MeasureSummary;
}

function valuesOf(measures: readonly Measure[], result: Measured): MeasureValues<unknown> {
  const entries = measures.map((measure) => [measure.name, valueOf(measure, result)]);
  return Object.fromEntries(entries);
}
