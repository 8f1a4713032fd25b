// What criteria can ask of a simulator that has only `simulate(plan, outage)`.
import { InputError } from '../../grid/fault.js';
import type { InService } from '../../grid/in-service.js';
import { INTACT } from '../../simulation/simulator.js';
import type { OutageCase } from './cases.js';

/** The `outage` that stands for this case. Throws an `InputError` that names the criterion if none can. */
export function outageFor({ kind, contingency, lost }: OutageCase, inService: InService): number {
  const refusal = (criterion: string, needed: string, remedy: string): InputError => {
    const message = `The simulator has no simulateInService, which it needs for ${needed}. Add that, or ${remedy}.`;
    return new InputError([{ message, field: ['settings', 'criteria', criterion] }]);
  };
  if (inService.references.some(({ slack }) => !slack)) {
    throw refusal('balance', 'the DISTRIBUTED balance', "set the criteria's balance to REFERENCE");
  }
  if (kind === 'GENERATORS') throw refusal('contingencies', 'the contingencies GENERATORS', 'leave them out');
  if (lost.corridors.length > 1 || lost.generators.length + lost.buses.length + (lost.links?.length ?? 0) > 0) {
    const needed = `the LISTED contingency "${contingency}", which takes out more than a circuit`;
    throw refusal('contingencies', needed, 'leave LISTED out');
  }
  if (!inService.keepsReferences) {
    const needed = `the contingency "${contingency}", which parts the reference bus from most of the demand`;
    throw refusal('contingencies', needed, 'make a bus in the main network the reference');
  }
  return lost.corridors[0] ?? INTACT;
}
