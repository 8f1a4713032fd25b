import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { FORK } from '../hourly/fork.js';
import { referencePath } from '../support/reference-data.js';
import { expectAccessible, expectRepaint, inspect, screenshot } from './browser.js';
import { fill, openTable, servedInChromium, start } from './steps.js';

const serve = servedInChromium();

const expectText = (page: Page, selector: string) =>
  expect.poll(async () => (await page.locator(selector).first().innerText()).replace(/\s+/g, ' '), { timeout: 90_000 });
const press = (page: Page, name: string) => page.getByRole('button', { name, exact: true }).click();

test('a planner takes gmlc73 from its files to a report', { timeout: 400_000 }, async () => {
  const { page, problems, api } = await serve();
  const tables = (...names: string[]) => names.map((name) => referencePath('benchmarks/gmlc73', `${name}.csv`));

  // Upload, in two goes.
  await page.goto('/#/new');
  await page.setInputFiles('input[type=file]', tables('buses', 'corridors', 'generators'));
  await page.setInputFiles('input[type=file]', tables('projects', 'scenarios', 'contingencies'));
  await fill(page, { 'Network name': 'RTS-GMLC' });
  await press(page, 'Import');
  await page.getByText(/Imported 73 buses.*256 projects may be built/).waitFor();
  await page.getByRole('region', { name: 'Columns' }).getByText('contingencies.csv').waitFor();

  // Check. Nothing is stored.
  await page.getByLabel('All years').check();
  await fill(page, { 'Plan for': 'STANDARD', 'Discount rate': '7' });
  await press(page, 'Check the grid as it is');
  await expectText(page, '.infeasible').toMatch(
    /What is wrong with the grid as it is A limit breaks in \d+ of 8\d\d cases/,
  );
  expect(await page.locator('.infeasible li').count()).toBe(5);
  await expectRepaint(page, '.diagram canvas', () => page.locator('.violations tbody button').nth(4).click());
  await page.getByText(/Corridor .*, in the case shown/).waitFor();
  await inspect(page, 'path-check');
  expect((await api.ask('{ runs { totalCount } }')).runs.totalCount).toBe(0);

  // Plan. Whichever plan the live page has, its cost is that of its own timeline.
  await start(page, { 'Evaluation limit': '4000' });
  const costsSeen = new Set<string>();
  for (let ended = false; !ended; await page.waitForTimeout(100)) {
    const [status, tile, timeline] = await page.evaluate(() =>
      ['h1 .status', '.figures .value', '.timeline header strong'].map(
        (selector) => (globalThis as any).document.querySelector(selector)?.textContent,
      ),
    );
    if (timeline) expect(tile).toBe(timeline);
    if (timeline) costsSeen.add(tile);
    ended = status === 'Completed';
  }
  expect(costsSeen.size).toBeGreaterThan(1);

  // Understand.
  await page.locator('.build-list').getByText(/% of/).first().waitFor();
  const { best } = (await api.ask('{ run(id: 1) { best { id cost } } }')).run;
  const cost = best.cost.toLocaleString('en', { maximumFractionDigits: 1 });
  await expectText(page, '.figures').toContain(`best plan ${cost}`);
  await page.locator('.alternatives tbody tr').first().waitFor();
  await inspect(page, 'path-plan');

  await page.getByRole('radio', { name: 'Best plan' }).press('ArrowLeft');
  await expectText(page, '.figures').toMatch(/Not feasible.*Cases that fail \d+ Of 8\d\d/);
  await page.locator('.violations tbody tr').first().waitFor();
  await page
    .getByText(/Corridor .*, in the case shown|^No power flow solution$/)
    .first()
    .waitFor();
  await screenshot(page, 'path-before');
  await page.getByRole('radio', { name: 'Best plan' }).check();
  await page.getByRole('radio', { name: '2040' }).check();

  await page.getByRole('tab', { name: 'Timeline' }).press('ArrowLeft');
  const voltages = async () => (await page.locator('.voltages tbody td:last-child').allInnerTexts()).map(Number);
  await page.locator('.voltages tbody tr').first().waitFor();
  const lowestFirst = await voltages();
  expect(lowestFirst).toEqual(lowestFirst.toSorted((a, b) => a - b));
  await page.getByRole('button', { name: 'Voltage, pu' }).press('Enter');
  expect((await voltages())[0]).toBeGreaterThan(lowestFirst.at(-1)!);

  await openTable(page, 'Flows');
  await page.getByLabel('Search the corridors').fill('101-102');
  await expectRepaint(page, '.diagram canvas', () => page.locator('.flows tbody button').first().click());
  await press(page, 'Take a circuit out');
  await expectText(page, '[aria-label="Case shown"] :checked').toContain('Circuit of 101-102 out');
  await page.getByText('Nothing matches.').waitFor();
  await page.getByLabel('Search the corridors').fill('');
  await inspect(page, 'path-outage');
  await press(page, 'Put the circuit back');
  await expectRepaint(page, '.diagram canvas', () => page.getByRole('img', { name: /^Diagram/ }).press('+'));
  await page.keyboard.press('0');

  const first = page.locator('.build-list input').first();
  await first.press('Space');
  await expectText(page, '.figures').toMatch(/changed plan .*Not feasible/);
  await page.getByText('The changed plan is not feasible.').waitFor();
  await openTable(page, 'Cases');
  await page.locator('.cases').getByText('Fails').first().waitFor();
  await inspect(page, 'path-changed');
  await first.click();
  await expectText(page, '.figures').toContain(`changed plan ${cost} Verdict, over all years Feasible`);
  await page.getByLabel('Project to try').fill('no such');
  await page.keyboard.press('Enter');
  await page.getByText('The network has no project "no such".').waitFor();

  const other = page.locator('.alternatives tbody button').first();
  const otherCost = (await api.ask(`{ solution(id: "${await other.innerText()}") { cost } }`)).solution.cost;
  await other.click();
  await expectText(page, '.figures').toContain(
    `this alternative ${otherCost.toLocaleString('en', { maximumFractionDigits: 1 })}`,
  );
  await page.getByRole('radio', { name: 'Best plan' }).check();
  await expectText(page, '.figures').toContain(`best plan ${cost}`);

  // Share.
  await press(page, 'Name and notes');
  await fill(page, { 'Run name': 'Ten-year plan', Notes: 'For the <b>spring</b> meeting.' });
  await press(page, 'Save');
  await page.getByRole('heading', { name: 'Ten-year plan' }).waitFor();
  await press(page, 'Approve');
  await fill(page, { 'Approved by': 'the planning committee' });
  await press(page, 'Record the approval');
  await page.getByText('This plan was approved by the planning committee').waitFor();
  const [workbook] = await Promise.all([page.waitForEvent('download'), press(page, 'Report as a workbook')]);
  expect(workbook.suggestedFilename()).toBe(`report-${best.id}.xlsx`);
  const [report] = await Promise.all([page.waitForEvent('download'), press(page, 'Report')]);
  const reportPath = `${await report.path()}.html`;
  await report.saveAs(reportPath);
  expect(readFileSync(reportPath, 'utf8')).not.toMatch(/\b(src|href)=|url\(|<script/);

  // Run again with a change: all else is as it was.
  await press(page, 'Run again with a change');
  await page.getByLabel('Start from the best plan of run 1').check();
  await page.getByLabel('Choice for').first().waitFor();
  await start(page, { 'Evaluation limit': '30', Seed: '2' });
  const [again, before] = (await api.ask('{ runs { nodes { problem { id } settings { seed } startFrom { cost } } } }'))
    .runs.nodes;
  expect(again).toEqual({
    problem: before.problem,
    settings: { seed: 2 },
    startFrom: { cost: expect.closeTo(best.cost, 6) },
  });

  // The list finds a run by any name that it shows.
  await page.getByRole('link', { name: 'Runs', exact: true }).click();
  await page.getByLabel('Compare run 2').waitFor();
  await inspect(page, 'path-runs');
  for (const [words, count] of Object.entries({ 'ten-year': 1, 'RTS-GMLC · y2030, y2035': 2, y2050: 0 })) {
    await page.getByLabel('Search by name').fill(words);
    await expectText(page, '.heading p').toMatch(new RegExp(`^${count} run`));
  }
  expect(problems).toEqual([]);

  await page.goto(pathToFileURL(reportPath).href);
  await page.getByText('For the <b>spring</b> meeting.').waitFor();
  await page.getByText('Approved by the planning committee').waitFor();
  expect(await page.getByRole('img').count()).toBe(2);
  await inspect(page, 'path-report');
  if (process.env.SCREENSHOTS) await page.pdf({ path: join(process.env.SCREENSHOTS, 'path-report.pdf'), format: 'A4' });
});

test('an economic run shows its prices, and what a circuit saves', async () => {
  const { page, problems, api } = await serve();
  // AB carries 100 MW of B's 120. P makes the rest at 100 where G would at 20, in 100 hours: 160,000, against a cost of 50,000.
  const tables = {
    ...FORK,
    'buses.csv': FORK['buses.csv'].replace('0,60,12', '0,120,12'),
    'generators.csv': FORK['generators.csv'].replace('P,B,10,10', 'P,B,10,0'),
    'scenarios.csv': 'scenario,hours\npeak,100\n',
  };
  await api.importFiles(Object.entries(tables).map(([name, text]) => ({ name, text })));
  await page.goto('/#/new');
  await page.getByLabel('peak', { exact: true }).check();
  await page.getByLabel('base', { exact: true }).uncheck();
  await page.locator('[name="settings.dispatch"]').selectOption('ECONOMIC');
  await start(page, { Simulator: 'dc' });
  await page.getByText('Operation costs 160,000 more, 3.2 times its cost').waitFor();
  await page.getByRole('radio', { name: 'Before' }).check();
  await openTable(page, 'Prices');
  await expectText(page, '.prices tbody tr').toBe('B Birch 100 0');
  await expectAccessible(page);
  await screenshot(page, 'prices');
  expect(problems).toEqual([]);
});
