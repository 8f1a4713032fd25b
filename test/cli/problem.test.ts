import { Command } from 'commander';
import { expect, test } from 'vitest';
import { criteriaAsFlags } from '../../src/cli/problem/criteria-options.js';
import { readPlanFile } from '../../src/cli/problem/plan-file.js';
import { readProblem } from '../../src/cli/problem/read.js';
import { addProblemOptions } from '../../src/cli/problem/settings-options.js';
import { jsonFile, spurGrid } from './spur-grid.js';

const ALL = ['CIRCUITS', 'GENERATORS', 'LISTED'];

async function problemOf(flags: string, file?: string) {
  const command = new Command().exitOverride().configureOutput({ writeErr: () => {} });
  addProblemOptions(command);
  command.parse([...flags.split(' ').filter(Boolean), ...(file ? ['--settings', file] : [])], { from: 'user' });
  return (await readProblem([spurGrid()], command.opts())).problem;
}

const UNDER_CRITERIA = { criteria: { contingencies: ['CIRCUITS'], maxLostLoadMw: 5, waivers: ['a'] }, seed: 7 };
const SECURE = { security: 'N_MINUS_1', outages: ['1-2'], emergencyRatingFactor: 1.2 };
const EXACT = { strategy: 'EXACT', simulator: 'dc', redispatch: true };

test.each([
  ['', {}, { criteria: null }],
  ['--criteria standard', {}, { criteria: { contingencies: ALL } }],
  ['--criteria Generators,circuits', {}, { criteria: { contingencies: ['CIRCUITS', 'GENERATORS'] } }],
  ['--criteria none', {}, { criteria: { contingencies: [], balance: 'DISTRIBUTED' } }],
  ['--waive a --waive 2-3', {}, { criteria: { contingencies: ALL, waivers: ['a', '2-3'] } }],
  ['', UNDER_CRITERIA, UNDER_CRITERIA],
  ['--max-lost-load-mw 0', UNDER_CRITERIA, { criteria: { ...UNDER_CRITERIA.criteria, maxLostLoadMw: 0 }, seed: 7 }],
  ['--security n-1', UNDER_CRITERIA, { security: 'N_MINUS_1', criteria: null, seed: 7 }],
  ['--security none', SECURE, { security: 'NONE', outages: null, emergencyRatingFactor: 1 }],
  ['--criteria standard', SECURE, { security: 'NONE', outages: null, emergencyRatingFactor: 1.2 }],
  ['--strategy exact', { simulator: 'ac' }, { strategy: 'EXACT', simulator: 'dc' }],
  ['--strategy classic', EXACT, { strategy: 'CLASSIC', simulator: 'dc', redispatch: false }],
  ['--simulator ac', EXACT, { strategy: 'REFINE', simulator: 'ac', redispatch: false }],
])('"%s" over %j', async (flags, settings, expected) => {
  expect((await problemOf(flags, jsonFile({ settings }))).settings).toMatchObject(expected);
});

test.each([
  ['a byte-order mark', (text: string) => Buffer.from(`\uFEFF${text}`)],
  ['UTF-16', (text: string) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
])('a settings file with %s is read, and --scenario replaces its scenarios', async (_, encode) => {
  const file = jsonFile({ scenarios: [2030] }, encode);
  expect((await problemOf('', file)).scenarios).toMatchObject([{ name: '2030' }]);
  expect((await problemOf('--scenario hot', file)).scenarios).toMatchObject([{ name: 'hot' }]);
});

test.each([
  [{ settings: { sed: 1 } }, 'There is no field settings.sed. The fields are simulator,'],
  [{ settings: { criteria: { waiver: null } } }, 'There is no field settings.criteria.waiver.'],
  [{ criteria: {} }, 'There is no field criteria. The fields are scenarios, settings.'],
  [{ best: null, settings: { sed: 1 } }, 'There is no field settings.sed.'],
  [{ settings: { redispatch: 'no' } }, 'settings.redispatch must be true or false, not "no".'],
  [{ settings: { criteria: 'standard' } }, 'settings.criteria must be an object, not "standard".'],
  [{ settings: { criteria: { contingencies: ['LINES'] } } }, 'one of CIRCUITS, GENERATORS, LISTED, not "LINES".'],
  [{ scenarios: 'hot' }, 'scenarios must be a list, not "hot".'],
  [{ scenarios: [] }, 'scenarios is empty.'],
  ['{"scenarios": ', 'It is not JSON'],
  [[], 'must hold settings in JSON'],
])('the settings %j are refused', async (content, message) => {
  await expect(problemOf('', jsonFile(content))).rejects.toThrow(message);
});

test.each([
  ['--criteria lines', 'Choose one of standard, none, circuits, generators, listed.'],
  ['--all-years', '--all-years needs scenarios with years, and none has one.'],
  ['--criteria none,circuits', '"none" must stand alone.'],
  ['--criteria standard --security n-1', 'Give criteria or security N_MINUS_1, not both.'],
])('%s is refused', async (flags, message) => {
  await expect(problemOf(flags)).rejects.toThrow(message);
});

test.each([
  [{ circuits: [{ key: '1-2', added: 1, year: 2030 }] }, 'cannot be built in 2030. No scenario has a year.'],
  [{ best: { projects: [{ key: 'p' }] } }, 'The network has no project "p".'],
  [{ circuits: [], project: [{ key: 'p' }] }, 'There is no field project.'],
  [{ circuits: [{ key: '1-2', added: 1, year: '2030' }] }, 'circuits[0].year must be a number, not "2030".'],
  [{ circuits: [], shunt: [{ key: 2, added: 1 }] }, 'There is no field shunt.'],
  [{ circuits: [{ key: '1-2' }] }, 'circuits[0].added is missing.'],
  [{ circuits: [{ key: '1-2', added: 4 }] }, 'can gain 0 to 3 circuits, not 4.'],
  [{ best: null }, 'is the result of a run that has no plan.'],
  [{ scenarios: [] }, 'must hold a plan in JSON'],
])('the plan %j is refused', async (content, message) => {
  const problem = await problemOf('');
  await expect(readPlanFile(jsonFile(content), problem, problem.scenarios)).rejects.toThrow(message);
});

test('criteria are written as the flags that ask for them, quoted for a shell', async () => {
  const flags = '--criteria circuits,listed --balance reference --max-lost-load-mw 0 --tolerate-existing base';
  expect(criteriaAsFlags((await problemOf(flags)).settings.criteria!)).toBe(flags);
  expect(criteriaAsFlags({ waivers: ['7-8#2', "St Mary's $A"] })).toBe("--waive '7-8#2' --waive 'St Mary'\\''s $A'");
});
