import type { Plan } from '../../grid/plan.js';

// A stored plan has one character for each circuit, shunt or project added, in ascending order. So equal plans are equal text,
// and SQL can search one with strpos. The migration defines the same mapping as plan_character and plan_variable.
const FIRST_CODE_POINT = 33;
const FIRST_SURROGATE = 0xd800;
const SURROGATES = 0x800;

/** How many variables Unicode has characters for. A plan has one for each of a network's decisions, in each year. */
export const MAX_VARIABLES = 0x110000 - FIRST_CODE_POINT - SURROGATES;

export function planCharacter(variable: number): string {
  const code = variable + FIRST_CODE_POINT;
  return String.fromCodePoint(code < FIRST_SURROGATE ? code : code + SURROGATES);
}

export function variableOf(character: string): number {
  const point = character.codePointAt(0)!;
  return point - FIRST_CODE_POINT - (point < FIRST_SURROGATE ? 0 : SURROGATES);
}

export function encodePlan(plan: Plan): string {
  let code = '';
  for (let variable = 0; variable < plan.length; variable++) {
    if (plan[variable] > 0) code += planCharacter(variable).repeat(plan[variable]);
  }
  return code;
}

/** The number added for each variable that has any, in ascending order. */
export function planVariables(code: string): Map<number, number> {
  const added = new Map<number, number>();
  for (const character of code) {
    const variable = variableOf(character);
    added.set(variable, (added.get(variable) ?? 0) + 1);
  }
  return added;
}

/** `variables` is the length of the run's `emptyPlan`. */
export function decodePlan(code: string, variables: number): Plan {
  const plan = new Uint8Array(variables);
  for (const [variable, added] of planVariables(code)) {
    if (variable >= variables) throw new Error('The plan has more years than were given.');
    plan[variable] = added;
  }
  return plan;
}
