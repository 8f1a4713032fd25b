import type { Fault } from './fault.js';
import type { Network } from './network.js';
import { PlanRules } from './plan-rules.js';
import type { Settings } from './settings.js';
import { NO_YEARS } from './years.js';

const NAMED = 10;

/** What the DC program has no terms for. `settings` has the controls that apply. */
export function beyondExact(network: Network, settings: Settings): Fault[] {
  const { buses, corridors, tapChangers, links } = network;
  const faults = projectsBeyondExact(network, settings);
  if (settings.maxCost != null) {
    const message =
      'EXACT cannot hold maxCost: it finds the cheapest feasible plan, and not the least violation. ' +
      'Leave maxCost out, or use another strategy.';
    faults.push({ message, field: ['maxCost'] });
  }
  if (settings.dispatch === 'ECONOMIC' && settings.criteria?.tolerateExisting) {
    const message =
      'EXACT cannot hold tolerateExisting under ECONOMIC dispatch. Leave it out, or use another strategy.';
    faults.push({ message, field: ['criteria', 'tolerateExisting'] });
  }
  const shifter = tapChangers?.find(({ regulates }) => regulates === 'MW');
  if (shifter && settings.controls !== 'OFF') {
    const message =
      `EXACT cannot hold a phase shifter that regulates MW, as "${corridors[shifter.corridor].key}" does. ` +
      'Use --controls off (controls: OFF) to keep it at its angle, or another strategy.';
    faults.push({ message, field: ['controls'] });
  }
  const link = links?.find(
    ({ inService, from, to }) =>
      inService && buses[from.bus].inService && buses[to.bus].inService && (from.pMw !== 0 || to.pMw !== 0),
  );
  if (link && settings.criteria) {
    const message =
      `EXACT cannot hold criteria on a network with an HVDC link that carries power, as "${link.key}" does. ` +
      'Use another strategy, or leave the criteria out.';
    faults.push({ message, field: ['criteria'] });
  }
  return faults;
}

/** A project is no obstacle if no plan may build it: it or a prerequisite is ruled out, or a rival is committed. */
function projectsBeyondExact(network: Network, settings: Settings): Fault[] {
  if (!network.projects?.length) return [];
  const most = new PlanRules(network, NO_YEARS, settings).most.slice(-network.projects.length);
  const open = network.projects.filter((_, project) => most[project] > 0);
  return (['RETIRE', 'UPRATE'] as const).flatMap((action) => {
    const names = open.filter(({ works }) => works.some((one) => one.action === action)).map(({ key }) => `"${key}"`);
    if (names.length === 0) return [];
    const more = names.length > NAMED ? ` and ${names.length - NAMED} more` : '';
    const [verb, them] = names.length === 1 ? ['does', 'it'] : ['do', 'them'];
    const message =
      `EXACT cannot hold a project that ${action.toLowerCase()}s circuits, as ${names.slice(0, NAMED).join(', ')}` +
      `${more} ${verb}. Rule ${them} out with --ruled-out (ruledOut), or use another strategy.`;
    return { message, field: ['strategy'] };
  });
}
