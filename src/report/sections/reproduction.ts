import { counted } from '../../formats/words.js';
import { DECISION_KINDS, KINDS_IN_ORDER } from '../../grid/decisions.js';
import { section, type Section, text } from '../document.js';
import type { ReportFacts } from '../facts.js';

const LINE_LENGTH = 96;

export function reproduction(facts: ReportFacts): Section {
  const { run, networkId, settings } = facts;
  const repeat = run.hasStart
    ? `It began from a given plan, so repeat it with the mutation runRerun(input: {runId: ${run.id}}).`
    : `The second repeats the search in the database that holds this run.`;
  return section(
    'How to reproduce it',
    text(
      `Run ${run.id} took ${counted(Math.ceil(run.elapsedSeconds), 'second')} on Gridwright ${run.engineVersion ?? 'of an unrecorded version'}.`,
      run.problemId && `Runs of the problem ${run.problemId} compare with it.`,
      'Save the JSON below as plan.json. The first command solves every case of this plan again from the data files.',
      repeat,
      'On the same version that evaluates the same plans in the same order.',
      settings.maxSeconds != null && 'Its time limit may end it at another point.',
    ),
    {
      kind: 'code',
      lines: [
        'gridwright contingencies FILE... --settings plan.json --plan plan.json',
        ...(run.hasStart ? [] : [`gridwright optimize --network ${networkId} --settings plan.json`]),
      ],
    },
    { kind: 'code', lines: planFileOf(facts) },
  );
}

/** JSON that serves as a settings file and as a plan file, in lines that break only between values. */
function planFileOf({ scenarios, settings, builds, redispatch, network }: ReportFacts): string[] {
  const best = Object.fromEntries(
    KINDS_IN_ORDER.map((kind) => [
      DECISION_KINDS[kind].list,
      builds.filter((one) => one.kind === kind).map(({ key, added, year }) => ({ key, added, year })),
    ]),
  );
  const dispatch = redispatch?.flatMap((outputs, k) =>
    outputs.map((pgMw, unit) => ({ scenario: scenarios[k].name, generator: network.generators[unit].key, pgMw })),
  );
  const file = { scenarios: scenarios.map(({ name }) => name), settings, best, dispatch };
  const lines = [''];
  for (const piece of JSON.stringify(file, (_, value) => value ?? undefined, 1).split(/\n */)) {
    if (lines.at(-1)!.length + piece.length > LINE_LENGTH) lines.push('');
    lines[lines.length - 1] += piece;
  }
  return lines;
}
