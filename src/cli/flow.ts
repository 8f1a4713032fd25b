import { Command, Option } from 'commander';
import type { Imported } from '../formats/read.js';
import { flowReport } from '../formats/writers/flow-report.js';
import type { Controls } from '../grid/devices.js';
import type { Flows } from '../grid/flows.js';
import { RANKING_VIOLATIONS, valueOf } from '../grid/measures.js';
import type { Network } from '../grid/network.js';
import { emptyPlan, type Plan } from '../grid/plan.js';
import { resolveSettings, SETTINGS } from '../grid/settings.js';
import type { PlanWarning } from '../search/findings.js';
import type { Problem } from '../search/problem.js';
import { INTACT } from '../simulation/simulator.js';
import { alignColumns } from './columns.js';
import { type ColumnFlags, columnOption } from './headings/flag.js';
import { notableColumns } from './headings/readings.js';
import {
  addCandidateOptions,
  type CandidateFlags,
  importPaths,
  PATHS_HELP,
  printImportNotes,
  printWarnings,
  scenarioPosition,
} from './input.js';
import { describeMoved, movedControls } from './moved-controls.js';
import { settingOption } from './problem/options.js';
import { yearsLeftOut } from './problem/years.js';
import { joinParagraphs } from './words.js';

const Q_LIMITS = { switching: 'SWITCHING', 'one-way': 'ONE_WAY', off: 'OFF' } as const;
const CONTROLS_HELP = 'whether switched shunts, tap changers and phase shifters move';

export interface FlowFlags extends ColumnFlags, CandidateFlags {
  controls?: Controls;
  simulator: 'ac' | 'dc';
  qLimits: keyof typeof Q_LIMITS;
  scenario?: string;
  plan?: string;
  json?: boolean;
}

/** One scenario, and what is built. */
interface FlowProblem {
  problem: Problem;
  plan: Plan;
}

export function flowCommand(): Command {
  const command = new Command('flow')
    .description('solve one power flow, with no database')
    .argument('<paths...>', PATHS_HELP)
    .addOption(new Option('--simulator <name>', 'the power flow model').choices(['ac', 'dc']).default('ac'))
    .addOption(
      new Option('--q-limits <mode>', "how generators' reactive limits apply")
        .choices(Object.keys(Q_LIMITS))
        .default('switching'),
    )
    .addOption(settingOption('controls', { ...SETTINGS.controls, help: CONTROLS_HELP, default: 'OFF' }))
    .addOption(columnOption())
    .option('--scenario <name>', 'the scenario to solve (default: base)')
    .option(
      '--plan <file>',
      "what is built by the scenario's year, in JSON: a PlanInput, or what optimize --json printed",
    )
    .option('--json', 'print the voltage of each bus and the flow in each branch of the file as JSON');
  return addCandidateOptions(command).action(printFlow);
}

async function printFlow(paths: string[], flags: FlowFlags): Promise<void> {
  const planned = flags.plan !== undefined;
  const imported = await importPaths(paths, planned ? flags : { maxAdd: 0, shuntMaxAdd: 0, column: flags.column });
  const { network, scenarios } = imported;
  printImportNotes(imported);
  if (flags.scenario === undefined) printWarnings(yearsLeftOut(scenarios, 'Give --scenario NAME for one of them.'));
  const given = await problemOf(imported, flags);
  const flows = await solve(given);
  const moved = movedControls(network, flows);
  const controls = (flags.controls ?? 'OFF') !== 'OFF' && describeMoved(moved);
  const columns = notableColumns(imported.columns);
  const more = {
    // The files have no branch for a circuit that a plan adds.
    ...(planned && { corridors: flows.corridors.map((flow, k) => ({ key: network.corridors[k].key, ...flow })) }),
    ...(moved.length > 0 && { moved }),
    ...(columns.length > 0 && { columns }),
  };
  if (flags.json) console.log(JSON.stringify({ ...flowReport(imported, flows), ...more }));
  else if (flows.converged) console.log(joinParagraphs([describeFlows(network, flows), controls]));
  else throw new Error(`The power flow did not converge: ${flows.failure} after ${flows.iterations} iterations.`);
  if (flows.converged) printWarnings(await warningsOf(given));
}

export async function solveFlow(imported: Imported, flags: FlowFlags): Promise<Flows> {
  return solve(await problemOf(imported, flags));
}

async function solve({ problem, plan }: FlowProblem): Promise<Flows> {
  const { solveCase } = await import('../search/flows.js');
  return solveCase(problem, plan, { scenario: 0, outage: INTACT });
}

async function problemOf(imported: Imported, flags: FlowFlags): Promise<FlowProblem> {
  const { BUILT_IN_SIMULATORS } = await import('../simulation/built-in.js');
  const { network } = imported;
  const settings = resolveSettings(network, {
    simulator: flags.simulator,
    reactiveLimits: Q_LIMITS[flags.qLimits],
    controls: flags.controls,
  });
  const scenarios = [imported.scenarios[scenarioPosition(imported.scenarios, flags.scenario)]];
  const problem = { network, scenarios, settings, simulator: BUILT_IN_SIMULATORS.get(flags.simulator)! };
  if (flags.plan === undefined) return { problem, plan: emptyPlan(network) };

  const { readPlanFile, withPlanDispatch } = await import('./problem/plan-file.js');
  const { plan, dispatch } = await readPlanFile(flags.plan, imported, scenarios);
  return { problem: { ...problem, scenarios: withPlanDispatch(network, scenarios, dispatch) }, plan };
}

async function warningsOf({ problem, plan }: FlowProblem): Promise<PlanWarning[]> {
  const { assessPlan } = await import('../search/assess.js');
  const { quickWarnings } = await import('./plan-warnings.js');
  return quickWarnings(problem, plan, await assessPlan(problem, plan));
}

function describeFlows({ buses, corridors, links = [], compensators = [] }: Network, flows: Flows): string {
  const fixed = (value: number, digits = 2): string => value.toFixed(digits).replace(/^-(?=[0.]*$)/, '');
  const busRows = flows.buses.map((flow, bus) => {
    const { key, name, inService } = buses[bus];
    const note = !flow.energized
      ? inService
        ? 'cut off'
        : 'out'
      : flow.voltageDepressionPu
        ? 'low'
        : flow.voltageExcessPu
          ? 'high'
          : '';
    return [key, name ?? '', fixed(flow.vmPu, 4), fixed(flow.vaDeg), fixed(flow.pgMw), fixed(flow.qgMvar), note];
  });
  const corridorRows = flows.corridors.flatMap(({ circuits, pFromMw, qFromMvar, loading, overloadMva }, corridor) => {
    const percent = loading === null ? '' : `${fixed(loading * 100, 1)}%`;
    const row = [corridors[corridor].key, String(circuits), fixed(pFromMw), fixed(qFromMvar), percent];
    return circuits > 0 ? [[...row, overloadMva > 0 ? 'overloaded' : '']] : [];
  });
  const linkRows = flows.links.map(({ pFromMw, qFromMvar, pToMw, qToMvar }, link) => [
    links[link].key,
    ...[pFromMw, qFromMvar, pToMw, qToMvar].map((value) => fixed(value)),
  ]);
  const compensatorRows = flows.compensators.map(({ qMvar }, k) => [compensators[k].key, fixed(qMvar)]);
  return joinParagraphs([
    alignColumns([['Bus', 'Name', 'V pu', 'Angle', 'Gen MW', 'Gen Mvar', ''], ...busRows]),
    alignColumns([['Corridor', 'Circuits', 'From MW', 'From Mvar', 'Loading', ''], ...corridorRows]),
    links.length > 0 && alignColumns([['HVDC link', 'From MW', 'From Mvar', 'To MW', 'To Mvar'], ...linkRows]),
    compensators.length > 0 && alignColumns([['Compensator', 'Mvar'], ...compensatorRows]),
    alignColumns([
      ['Iterations', String(flows.iterations)],
      ['Losses', `${fixed(flows.lossesMw)} MW`],
      ...RANKING_VIOLATIONS.map((one) => [one.label, `${fixed(valueOf(one, flows)!, one.decimals)} ${one.unit}`]),
    ]),
  ]);
}
