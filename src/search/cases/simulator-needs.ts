// What criteria and projects can ask of a simulator that has only `simulate(plan, outage)`.
import { InputError } from '../../grid/fault.js';
import type { InService } from '../../grid/in-service.js';
import type { Network } from '../../grid/network.js';
import type { Plan } from '../../grid/plan.js';
import type { Work } from '../../grid/projects.js';
import { INTACT, simulatesInService, type Simulator } from '../../simulation/simulator.js';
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

/** Throws an `InputError` unless the simulator can be given another schedule, and can say what that would do. */
export function requireSchedules(simulator: Simulator): void {
  if (simulator.followsSchedule && simulator.sensitivities && simulatesInService(simulator)) return;
  const message =
    'To be dispatched, a simulator needs followsSchedule, simulateInService and sensitivities. ' +
    'Add those, or keep the dispatch FIXED.';
  throw new InputError([{ message, field: ['settings', 'dispatch'] }]);
}

/** The plan of one year without its projects, and with their circuits among those added. */
export function planFor(plan: Plan, inService: InService): Plan {
  const { network, decisions } = inService;
  if (decisions.projects.length === 0) return plan;
  const plain = plan.slice(0, decisions.projects[0].decision);
  for (const { decision, works } of decisions.projects) {
    if (!plan[decision]) continue;
    requirePlainWorks(network, decisions.list[decision].key, works);
    for (const work of works) if (work.action === 'ADD') plain[decisions.ofCorridor[work.corridor]] += work.count;
  }
  return plain;
}

/** Throws an `InputError` unless the project only adds circuits and changes ratings. */
export function requirePlainWorks({ corridors }: Network, key: string, works: readonly Work[]): void {
  const changesImpedance = (work: Work): boolean =>
    work.action === 'UPRATE' &&
    (['rPu', 'xPu', 'bPu'] as const).some(
      (name) => work[name] !== null && work[name] !== corridors[work.corridor][name],
    );
  const beyond = works.find((work) => work.action === 'RETIRE' || work.action === 'SHUNT' || changesImpedance(work));
  if (!beyond) return;
  const does =
    { RETIRE: 'retires a circuit', SHUNT: 'adds a shunt' }[beyond.action as string] ?? 'changes an impedance';
  const message =
    `The simulator has no simulateInService, which it needs for the project "${key}", since that ${does}. ` +
    'Add that, or rule the project out.';
  throw new InputError([{ message, field: ['settings', 'ruledOut'] }]);
}
