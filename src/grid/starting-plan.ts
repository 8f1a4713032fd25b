import { firstVariable } from './decisions.js';
import { type Fault, InputError } from './fault.js';
import type { Network } from './network.js';
import { PlanRules } from './plan-rules.js';
import { emptyPlan, fullPlan, type Plan, planCost } from './plan.js';
import { checkProjects } from './project-checks.js';
import type { Scenario } from './scenario.js';
import type { Settings } from './settings.js';
import { horizonOf } from './years.js';

/**
 * A run's rules, and the plan that its search starts from: `given`, for all years and with the committed projects.
 * Throws an `InputError` if the rules do not allow that plan.
 */
export function rulesAndStart(
  run: { network: Network; scenarios: readonly Pick<Scenario, 'year'>[]; settings: Settings },
  given: Plan = emptyPlan(run.network),
): { rules: PlanRules; start: Plan } {
  const { network, scenarios, settings } = run;
  const horizon = horizonOf(run);
  const rules = new PlanRules(network, horizon, settings);
  const faults: Fault[] = [];
  const refuse = (message: string, ...field: string[]): void => void faults.push({ message, field });
  if (scenarios.length === 0) refuse('A search needs at least one scenario.', 'scenarios');
  for (const { project, message } of checkProjects(network)) refuse(message, 'network', 'projects', String(project));
  const most = fullPlan(network);
  const fits =
    given.length >= rules.count &&
    given.length <= rules.costs.length &&
    given.length % (rules.count || 1) === 0 &&
    most.every((limit, decision) => rules.inService(given, given.length - rules.count + decision) <= limit);
  if (!fits) refuse('The starting plan is not one that this network allows.', 'startFrom');

  const first = firstVariable(network, 'PROJECT');
  network.projects?.forEach(({ key }, project) => {
    if (!settings.committed?.includes(key) || rules.firstPeriod[first + project] < rules.periods) return;
    const message = `The committed project "${key}" cannot be in service by ${horizon.years.at(-1)}, the run's last year.`;
    refuse(message, 'settings', 'committed');
  });
  if (faults.length > 0) throw new InputError(faults);

  const start = rules.withCommitted(given);
  for (const { message } of rules.faultsOf(start)) refuse(message, 'startFrom');
  const cost = planCost(rules.costs, start);
  if (!rules.affords(cost)) {
    const what = given.some(Boolean) ? 'The starting plan costs' : 'The committed projects cost';
    refuse(
      `${what} ${Number(cost.toPrecision(8))}, which is more than maxCost, ${rules.maxCost}.`,
      'settings',
      'maxCost',
    );
  }
  if (faults.length > 0) throw new InputError(faults);
  return { rules, start };
}
