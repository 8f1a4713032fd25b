import { counted, formatNumber } from '../../formats/words.js';
import { formatCount } from '../../formats/report.js';
import type { CaseKind } from '../../grid/criteria.js';
import { describeLimit } from '../../grid/limit-check.js';
import type { Settings } from '../../grid/settings.js';
import { caseDescriber, describeLostLoad, describeScope, type PrintedCase } from '../cases.js';
import { alignColumns } from '../columns.js';
import { formatPlanCost, joinParagraphs } from '../words.js';

const SHOWN = 20;
const OUT: Record<CaseKind, string> = { INTACT: 'intact', CIRCUITS: 'circuit', GENERATORS: 'unit', LISTED: 'listed' };

interface SolvedCases {
  seconds: number;
  cost: number;
  costUnit: string | null;
  scenarios: string[];
  years: number[];
  settings: Settings;
  /** Worst first. */
  cases: PrintedCase[];
}

/** The cases of a network, or of a plan for it, for a person to read. */
export function describeCases(solved: SolvedCases, { planned, all }: { planned: boolean; all?: boolean }): string {
  const { seconds, cost, scenarios, settings, cases } = solved;
  const subject = planned ? `The plan, which costs ${formatPlanCost(cost, solved)},` : 'The network as it stands';
  const problem = `${scenarios.join(', ')} (${settings.simulator}, ${seconds.toFixed(1)} s)`;
  const summary = [`${subject} ${verdictOf(cases)} of ${problem}.`, describeScope(settings, cases)];

  // The intact network explains most of its contingencies' violations, so it is always shown.
  const shown = cases.filter(({ kind }, rank) => all || rank < SHOWN || kind === 'INTACT');
  const header = ['Scenario', 'Case', 'Result', 'Worst limit', 'Overload MVA', 'Min V pu', 'Lost MW', 'Unserved MW'];
  const body = shown.map((one) => rowOf(one, settings.simulator !== 'dc'));
  const rows = [header, ...body].map((row) => row.slice(scenarios.length > 1 ? 0 : 1));
  const filled = rows[0].map((_, column) => rows.slice(1).some((row) => row[column] !== ''));
  const hidden = cases.length - shown.length;
  return joinParagraphs([
    summary.join('\n'),
    alignColumns(rows.map((row) => row.filter((_, column) => filled[column]))),
    hidden > 0 && `And ${counted(hidden, 'milder case')}, which --all, --csv and --json list.`,
    describeLostLoad(settings, cases, caseDescriber(scenarios)),
  ]);
}

function verdictOf(cases: PrintedCase[]): string {
  const judged = cases.filter(({ waived }) => !waived);
  const failing = judged.filter(({ feasible }) => !feasible).length;
  const noun = judged.length < cases.length ? 'unwaived case' : 'case';
  if (judged.length === 1) return `${failing > 0 ? 'fails' : 'passes'} the one ${noun}`;
  return `${failing > 0 ? `fails ${formatCount(failing)} of the` : 'passes all'} ${counted(judged.length, noun)}`;
}

function rowOf(one: PrintedCase, withVoltage: boolean): string[] {
  const amount = (value: number | null): string => (value ? formatNumber(value, 1) : '');
  return [
    one.scenario,
    `${OUT[one.kind]} ${one.contingency ?? ''}`,
    `${one.feasible ? 'passes' : 'fails'}${one.waived ? ', waived' : ''}`,
    one.worst ? describeLimit(one.worst) : '',
    amount(one.overloadMva),
    (withVoltage && one.minVmPu?.toFixed(4)) || '',
    amount(one.lostLoadMw),
    amount(one.unservedMw),
  ];
}
