import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { createKey } from '../../src/store/keys.js';
import { SPUR } from '../api/spur.js';
import { graphql, ROOT } from '../support/processes.js';
import { referencePath } from '../support/reference-data.js';
import { OWN_TABLES } from '../support/utility-files.js';
import { expectRepaint, inspect, screenshot } from './browser.js';
import { file, fill, openTable, servedInChromium, start, upload } from './steps.js';

const serve = servedInChromium();

function example(name: string) {
  const folder = join(ROOT, 'examples', name);
  const tables = readdirSync(folder).filter((table) => table.endsWith('.csv'));
  return tables.map((table) => file(table, readFileSync(join(folder, table), 'utf8')));
}

const reasonsShown = (page: Page) =>
  page
    .locator('.build-list')
    .getByText(/% of|pu, limit|cut off|No power flow/)
    .first()
    .waitFor();

test('a planner uploads a case, watches a run, exports its plan and compares it with another', async () => {
  const { page, problems, url } = await serve();
  await page.goto('/');
  await page.getByText('No runs yet').waitFor();
  await upload(page, example('rts24'), { 'Network name': 'rts24' });
  await page.getByText('Imported 24 buses and 41 corridors').waitFor();
  await screenshot(page, 'new-run');
  // Under N-1 the search is long enough to be watched.
  await fill(page, { 'Plan for': 'STANDARD' });
  await page.getByRole('checkbox', { name: 'Generators' }).uncheck();
  await start(page, { 'Run name': 'Secure', 'Evaluation limit': '50000000' });

  await page.locator('.build-list tbody tr').first().waitFor();
  await expectRepaint(page, '.chart canvas');
  await page.getByText('Feasible', { exact: true }).waitFor();
  await screenshot(page, 'running');
  await page.getByRole('button', { name: 'Cancel run' }).click();
  await reasonsShown(page);
  const { best } = (await graphql(url, '{ run(id: 1) { best { cost circuits { added } shunts { added } } } }')).run;
  expect(await page.locator('.figures .value').first().innerText()).toBe(best.cost.toLocaleString('en'));
  expect(await page.locator('.build-list tbody tr').count()).toBe(best.circuits.length + best.shunts.length);
  await expectRepaint(page, '.diagram canvas', () => page.locator('.build-list button').first().click());
  await page.getByRole('option', { name: /out \(binds\)/ }).waitFor({ state: 'attached' });
  await expectRepaint(page, '.diagram canvas', () => page.getByLabel('Case shown').selectOption({ index: 1 }));
  await screenshot(page, 'ended');

  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.getByLabel('Export the plan').selectOption('MATPOWER'),
  ]);
  expect(download.suggestedFilename()).toMatch(/\.m$/);
  expect(readFileSync(await download.path(), 'utf8')).toContain('mpc.branch');

  await page.getByRole('link', { name: 'New run' }).click();
  await start(page, { Strategy: 'CLASSIC', 'Evaluation limit': '20' });
  await page.getByText('No feasible plan was found.').waitFor();
  await screenshot(page, 'infeasible');

  await page.getByRole('link', { name: 'Runs', exact: true }).click();
  for (const id of [1, 2]) await page.getByLabel(`Compare run ${id}`).check();
  await screenshot(page, 'runs');
  await page.getByRole('button', { name: 'Compare' }).click();
  await page.getByText(/and differ in [1-9]/).waitFor();
  await page.locator('.diagram canvas').waitFor();
  await inspect(page, 'compare');
  expect(problems).toEqual([]);
});

test('a hopeless case is explained, shown on the network and waived', async () => {
  const { page, problems } = await serve();
  await page.goto('/');
  await upload(page, [
    ...SPUR.map(({ name, text }) => file(name, text)),
    file('more.con', "CONTINGENCY 'lesser'\n OPEN BRANCH FROM BUS A TO BUS B\nEND\nEND\n"),
  ]);
  await page.getByText('with 2 listed contingencies').waitFor();
  const criteria = { 'Plan for': 'STANDARD', 'Lost load allowed': '5' };
  await fill(page, criteria);
  await screenshot(page, 'criteria');
  await start(page, {});
  const verdict = page.locator('.infeasible');
  await verdict.waitFor();
  expect(await verdict.getByRole('listitem').allInnerTexts()).toEqual([
    expect.stringMatching(/^Circuit of BC out: 20 MW cut off.*limit 5\. No candidate helps$/),
  ]);
  await reasonsShown(page);
  await openTable(page, 'Cases');
  const loadings = { 'Circuit of BC out': '38%', 'Unit G1 out': '50%', 'Contingency storm': '94%' };
  for (const [name, loading] of Object.entries(loadings)) {
    await expectRepaint(page, '.diagram canvas', () => page.locator('.cases').getByRole('button', { name }).click());
    expect(await page.getByLabel('Case shown').locator(':checked').innerText()).toContain(name);
    const highest = page.locator('.figures .value').nth(3);
    await highest.getByText('%').waitFor();
    expect(await highest.innerText()).toBe(loading);
  }
  await page.locator('.cases').getByRole('button', { name: 'Loading' }).click();
  await page.locator('.cases tbody tr').first().getByText('Contingency storm').waitFor();
  await inspect(page, 'hopeless');

  const waivers = await page.getByLabel('Waivers for a new run').inputValue();
  await page.getByRole('link', { name: 'New run' }).click();
  await start(page, { ...criteria, Waivers: waivers });
  await openTable(page, 'Cases');
  await page.getByText('Fails, waived').waitFor();
  expect(await page.locator('.figures').innerText()).toMatch(/Feasible\s+With 1 waiver/);
  expect(await page.locator('.heading').innerText()).toContain('lost load up to 5 MW, 1 waiver');
  expect(problems).toEqual([]);
});

test('the highest loading is that of a monitored corridor', async () => {
  const { page, problems, api } = await serve();
  const { scenarioIds } = await api.importFiles(SPUR);
  const criteria = { contingencies: ['GENERATORS'], monitorAreas: ['west'] };
  const id = await api.finishRun({ scenarioIds, settings: { simulator: 'dc', criteria } });
  await page.goto(`/#/runs/${id}`);
  await openTable(page, 'Cases');
  // AB then carries nothing. BC is at 50%, but lies wholly in the east.
  await page.locator('.cases').getByRole('button', { name: 'Unit G1 out' }).click();
  const tile = page.locator('.figures .card', { hasText: 'Highest loading' });
  await expect.poll(() => tile.innerText(), { timeout: 60_000 }).toMatch(/\s0%\s+Corridor AB,/);
  expect(problems).toEqual([]);
});

test('a run under the old N-1 rule is labelled so, with its warnings and how it was resumed', async () => {
  const { page, problems, api, context } = await serve();
  const { networkId, scenarioIds } = await api.importFiles(SPUR);
  const corridors = [{ key: 'BC', maxAdd: 1 }];
  const { network } = await api.mutate(
    'networkRevise',
    { networkId, corridors },
    'network { scenarios { nodes { id } } }',
  );
  const id = await api.finishRun({ scenarioIds: [network.scenarios.nodes[0].id], settings: { security: 'N_MINUS_1' } });
  await api.finishRun({ scenarioIds, settings: { criteria: { contingencies: ['CIRCUITS'] } } });
  const resumedFromBest = 'It went on from its best plan.';
  await context.database.prisma.run.update({ where: { id: Number(id) }, data: { resumedFromBest } });
  await page.goto(`/#/runs/${id}`);
  await page.getByText('Radial branches doubled').waitFor();
  await page.getByText(resumedFromBest).waitFor();
  await page.locator('.margins').waitFor();
  await screenshot(page, 'warned');
  await page.goto('/#/');
  for (const label of ['Old N-1 rule', 'N-1 of circuits']) await page.getByRole('cell', { name: label }).waitFor();
  expect(problems).toEqual([]);
});

test('500 buses are planned under criteria, and their cases can be paged', async () => {
  const { page, problems } = await serve();
  const folder = referencePath('benchmarks/carolina500');
  const tables = readdirSync(folder).filter((name) => name.endsWith('.csv'));
  await page.goto('/');
  await upload(
    page,
    tables.map((name) => join(folder, name)),
  );
  await page.getByLabel('peak', { exact: true }).check();
  await page.getByLabel('base', { exact: true }).uncheck();
  await start(page, { 'Plan for': 'STANDARD', 'Time limit': '8' });
  await reasonsShown(page);
  await openTable(page, 'Cases');
  const worst = page.locator('.cases tbody button').first();
  const name = await worst.innerText();
  await expectRepaint(page, '.diagram canvas', () => worst.click());
  await screenshot(page, 'carolina500');
  await page.getByRole('button', { name: 'Next' }).click();
  await expect.poll(() => worst.innerText(), { timeout: 60_000 }).not.toBe(name);
  expect(problems).toEqual([]);
});

test("a column is mapped by hand, controls are chosen, and the cost has the file's unit", async () => {
  const { page, problems, api } = await serve();
  await page.goto('/');
  await upload(
    page,
    OWN_TABLES.map(({ name, text }) => file(name, text)),
  );
  expect(await page.getByRole('alert').innerText()).toContain('Spalte 7');
  await page.getByLabel('Read Spalte 7 of lines.csv as').selectOption('rating_mva');
  await page.getByLabel('Unit of Spalte 7 of lines.csv').fill('A');
  await page.getByRole('button', { name: 'Import again' }).click();
  await page.getByText('Costs are in k$.').waitFor();
  expect(
    await page
      .getByRole('row', { name: /^Spalte 7/ })
      .getByRole('cell')
      .nth(1)
      .innerText(),
  ).toBe('rating_mva in A');
  await screenshot(page, 'columns');
  await page.locator('select[name="settings.controls"]').selectOption('ON');
  await start(page, { Simulator: 'dc' });
  await reasonsShown(page);
  expect(await page.locator('.figures .value').first().innerText()).toBe('3,000 k$');
  expect((await api.ask('{ run(id: 1) { settings { controls } } }')).run.settings.controls).toBe('ON');
  expect(problems).toEqual([]);
});

test('names stay text, and faulty files are explained', async () => {
  const { page, problems } = await serve();
  const name = '<b>x</b>';
  const files = (reactance: string) => [
    file('buses.csv', `bus,name,reference,pd_mw\n${name},<img src=x onerror=alert(1)>,1,0\nB,${name},0,150\n`),
    file('generators.csv', `bus,pg_mw\n${name},150\n`),
    file('corridors.csv', `corridor,from_bus,to_bus,max_add,x_pu,rating_mva\n${name},${name},B,2,${reactance},100\n`),
  ];
  await page.goto('/');
  await upload(page, files(name));
  expect(await page.getByRole('alert').innerText()).toMatch(/corridors\.csv.*<b>x<\/b>/);
  await upload(page, files('0.1'), { 'Network name': name });
  await start(page, { 'Run name': name, Simulator: 'dc' });
  await page.getByText(`Corridor ${name} at 150.0%`).waitFor();
  await page.locator('.diagram canvas').hover();
  expect(await page.getByRole('tooltip').innerText()).toContain(`Corridor ${name}`);
  expect(await page.locator('h1').innerText()).toContain(name);
  expect(await page.locator('main b, main img').count()).toBe(0);
  await page.goto('/#/runs/99');
  await page.getByText('There is no run 99.').waitFor();
  expect(problems).toEqual([]);
});

test('with an API key, the dashboard and GraphiQL work, subscriptions and exports too', async () => {
  const { page, problems, context } = await serve();
  const key = await createKey(context.database, 'planning', 'WRITE');
  await page.goto('/');
  for (const attempt of ['wrong', key]) {
    await page.getByLabel('API key').fill(attempt);
    await page.getByRole('button', { name: 'Continue' }).click();
    await page.getByText(attempt === key ? 'Sign out planning' : 'did not accept that key').waitFor();
  }
  expect(problems.splice(0)).toEqual([expect.stringContaining('401'), expect.stringContaining('401')]);
  await upload(page, example('garver6'));
  await start(page, { Strategy: 'EXACT' });
  await reasonsShown(page);
  expect(await page.locator('.figures .value').first().innerText()).toBe('200');
  await screenshot(page, 'garver6');
  await Promise.all([page.waitForEvent('download'), page.getByLabel('Export the plan').selectOption('XLSX')]);

  await page.getByRole('link', { name: 'GraphiQL' }).click();
  const execute = async (shown: string) => {
    await page.locator('.graphiql-execute-button').click();
    await page.locator('.result-window').getByText(shown).waitFor();
  };
  await execute('evaluations');
  await page.locator('.graphiql-query-editor .CodeMirror').click();
  await page.keyboard.press('Control+A');
  await page.keyboard.insertText('subscription { runProgress(runId: 1) { cursor status } }');
  await execute('runProgress');
  await screenshot(page, 'graphiql');
  expect(problems).toEqual([]);
});

test('2,000 buses are drawn, and answer to the pointer', async () => {
  const { page, problems } = await serve();
  await page.goto('/');
  await upload(page, referencePath('powerflow/case_ACTIVSg2000.m'), { 'New circuits per corridor': '2' });
  await page.getByText('Imported 2,000 buses').waitFor();
  await start(page, { Growth: '12', 'Evaluation limit': '150' });
  await reasonsShown(page);
  await page.getByText(/Corridor .*, in the case shown/).waitFor();
  const diagram = page.getByRole('img', { name: 'Diagram of 2000 buses' });
  await diagram.waitFor();
  await screenshot(page, 'large');
  await diagram.hover();
  await expectRepaint(page, '.diagram canvas', () => page.mouse.wheel(0, -1200));
  await expectRepaint(page, '.diagram canvas', () => page.locator('.build-list button').first().click());
  await screenshot(page, 'large-zoomed');
  expect(problems).toEqual([]);
});
