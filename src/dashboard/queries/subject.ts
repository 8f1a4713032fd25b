import type { PlanInput, RunSettingsInput, WhatIfInput } from '../generated/operations.js';
import { required } from './client.js';
import type { Run, UserError } from './runs.js';

/** What plans are judged in: a run's, or that of the form for a new one. */
export interface Problem extends Pick<Run, 'scenarios' | 'years' | 'costUnit'> {
  network: { id: string };
  settings: RunSettingsInput;
}

/** A plan to look at, as the variables that the queries about one take. It is a stored solution, or else a what-if. */
export interface Subject {
  id: string;
  input: WhatIfInput;
  stored: boolean;
}

export function storedSolution(id: string): Subject {
  return { id, input: { scenarioIds: [] }, stored: true };
}

/** Only EXACT can redispatch, so a what-if keeps each scenario's schedule. */
export function whatIf({ scenarios, settings }: Problem, plan: PlanInput): Subject {
  const judged = { ...settings, strategy: null, redispatch: false };
  return { id: '', input: { scenarioIds: scenarios.map(({ id }) => id), settings: judged, plan }, stored: false };
}

/** Tells subjects apart. */
export function subjectId({ id, input, stored }: Subject): string {
  return stored ? id : JSON.stringify(input);
}

interface WhatIfAnswer<Assessment> {
  whatIf?: { assessment: Assessment | null; userErrors: UserError[] };
}

/** Throws what the server found wrong with the plan. */
export function whatIfIn<Assessment>({ whatIf }: WhatIfAnswer<Assessment>): Assessment {
  if (whatIf && !whatIf.assessment) throw new Error(whatIf.userErrors.map(({ message }) => message).join(' '));
  return required(whatIf?.assessment ?? null, 'such solution');
}

export function assessmentIn<Assessment>(
  answer: WhatIfAnswer<Assessment> & { solution?: { assessment: Assessment } | null },
): Assessment {
  return answer.solution?.assessment ?? whatIfIn(answer);
}
