import { readFileSync } from 'node:fs';
import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { TRIANGLE } from '../support/api.js';
import { DISCOUNTED, GROWING_LINE } from '../support/growing-line.js';
import { expectRepaint, screenshot } from './browser.js';
import { file, fill, openTable, servedInChromium, start, upload } from './steps.js';

const serve = servedInChromium();

const asUploads = (files: { name: string; text: string }[]) => files.map(({ name, text }) => file(name, text));
const words = (text: string) => text.replace(/\s+/g, ' ').trim();
const textsOf = async (page: Page, selector: string) => (await page.locator(selector).allInnerTexts()).map(words);
const expectTexts = (page: Page, selector: string) => expect.poll(() => textsOf(page, selector), { timeout: 60_000 });

/** Every tooltip that the pointer meets on its way over the network. */
function tooltips(page: Page) {
  return page.locator('.diagram canvas').evaluate(async (canvas: any) => {
    const { PointerEvent } = canvas.ownerDocument.defaultView;
    const { left, top, right, bottom } = canvas.getBoundingClientRect();
    const found = new Set<string>();
    for (let clientX = left; clientX < right; clientX += 11) {
      for (let clientY = top; clientY < bottom; clientY += 5) {
        canvas.parentElement.dispatchEvent(new PointerEvent('pointermove', { clientX, clientY }));
        await Promise.resolve();
        const lines = canvas.closest('.diagram').querySelectorAll('[role=tooltip] > *');
        found.add([...lines].map((line) => line.textContent).join('; '));
      }
    }
    return [...found];
  });
}

test('a run with years is started, walked year by year, exported and compared', async () => {
  const { page, problems, api } = await serve();
  await page.goto('/');
  await upload(page, asUploads(GROWING_LINE));
  await page.getByText('4 projects may be built.').waitFor();
  await page.getByLabel('All years').check();
  await expectTexts(page, 'label:has([name=scenario]:checked)').toEqual(['now 2030', 'soon 2035', 'late 2040']);
  await start(page, { Simulator: 'dc', 'Discount rate': '10' });

  // The figures are those worked out beside GROWING_LINE.
  await expectTexts(page, '.timeline ul li').toEqual([
    'reconductor Uprate AB to 150 MVA 20 Needed in 2035. Intact network, in soon (2035): Corridor AB at 135.0% of 100 MVA',
    expect.stringMatching(/^second Add 1 circuit to BC 10 Needed in 2035\. .*BC at 112\.5% of 40 MVA$/),
    expect.stringMatching(/^bay 5 Mvar capacitor at bus C 2 Needed in 2035\./),
    expect.stringMatching(/^Corridor AB 1 circuit 50 Needed in 2040\. .*AB at 144\.0% of 150 MVA$/),
  ]);
  expect(await textsOf(page, '.years label')).toEqual(['2030 0', '2035 32', '2040 50']);
  expect(await textsOf(page, '.timeline header')).toEqual(['Timeline Present value 39.15 at 10% a year']);
  await screenshot(page, 'years');

  await page.getByRole('radio', { name: '2040', checked: true }).focus();
  const walk = [
    { year: 2035, rows: 3, loading: '90%', flow: '135 MVA of 150: 90%' },
    { year: 2030, rows: 0, loading: '90%', flow: '1 existing circuit; 90 MVA of 100: 90%' },
    { year: 2040, rows: 4, loading: '90%', flow: 'Build 1 circuit in 2040 for 50; 216 MVA of 300: 72%' },
  ];
  for (const { year, rows, loading, flow } of walk) {
    await expectRepaint(page, '.diagram canvas', () => page.keyboard.press('ArrowLeft'));
    await page.getByRole('heading', { name: `Network in ${year}` }).waitFor();
    expect(await page.locator('.build-list tbody tr').count()).toBe(rows);
    await expectTexts(page, '.figures .card').toContainEqual(expect.stringContaining(`loading in ${year} ${loading}`));
    expect(await tooltips(page)).toContainEqual(expect.stringContaining(flow));
  }

  // While a year's flows are on their way, those of the year before are not shown.
  let release = () => {};
  const held = new Promise<void>((resolve) => (release = resolve));
  await page.route('**/graphql', (route) => held.then(() => route.continue()));
  await page.locator('.timeline').getByRole('button', { name: 'Intact network, in soon' }).first().click();
  await page.getByRole('radio', { name: '2035', checked: true }).waitFor();
  expect(await textsOf(page, '.figures .card')).toContain('Highest loading in 2035 –');
  expect((await tooltips(page)).filter((text) => /MVA of|2040/.test(text))).toEqual([]);
  release();

  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.getByLabel('Export the plan').selectOption('MATPOWER'),
  ]);
  const branches = /mpc\.branch = \[([^\]]*)\]/.exec(readFileSync(await download.path(), 'utf8'))![1];
  expect(branches.match(/;/g), 'one circuit of AB and two of BC').toHaveLength(3);

  await page.getByRole('link', { name: 'New run' }).click();
  await page.getByLabel('All years').check();
  const search = page.getByLabel('Commit or rule out projects');
  await search.fill('bus c');
  await search.press('Enter');
  await expectTexts(page, '.project-choices td:first-child').toEqual(['bay 5 Mvar capacitor at bus C']);
  await page.getByLabel('Choice for bay').selectOption('Committed');
  await search.fill('recon');
  await page.getByLabel('Choice for reconductor').selectOption('Ruled out');
  await screenshot(page, 'project-choices');
  await start(page, { Simulator: 'dc', 'Discount rate': '10' });
  await page.locator('.timeline li li', { hasText: 'bay Committed' }).getByText('Needed in 2035').waitFor();
  expect((await api.ask('{ run(id: 2) { settings { discountRate committed ruledOut } } }')).run.settings).toEqual({
    discountRate: 0.1,
    committed: ['bay'],
    ruledOut: ['reconductor'],
  });

  await page.goto('/#/compare/1/2');
  await page.getByText('agree in 1 addition and differ in 2. Another 1 only moved in time.').waitFor();
  expect(await textsOf(page, 'tbody tr')).toEqual([
    'Corridor AB 1 circuit in 2040 1 circuit in 2035, 1 circuit in 2040 +31.05',
    'reconductor Uprate AB to 150 MVA Built in 2035 – −12.42',
    expect.stringMatching(/^bay .* Built in 2035 Built in 2030 ?5 years earlier \+0\.758$/),
    'second Add 1 circuit to BC Built in 2035 Built in 2035 –',
  ]);
  await page.locator('.diagram canvas').waitFor();
  await screenshot(page, 'years-compared');
  expect(problems).toEqual([]);
});

test('what the cost limit leaves is told once for each element', async () => {
  const { page, problems, api } = await serve();
  const { scenarioIds } = await api.importFiles(GROWING_LINE);
  // Enough for BC, at 7.45, but for nothing that relieves AB in both of its years.
  const settings = { ...DISCOUNTED, maxCost: 7.5, criteria: { contingencies: ['CIRCUITS'] } };
  const id = await api.finishRun({ scenarioIds: scenarioIds.slice(1), settings });
  await page.goto(`/#/runs/${id}`);
  await page.getByText('No feasible plan was found within the cost limit of 7.5.').waitFor();
  await page.getByText('it leaves the least violation that the search found').waitFor();
  expect((await textsOf(page, '.infeasible li')).filter((text) => text.includes('Corridor AB'))).toEqual([
    'Intact network, in late (2040): Corridor AB at 216.0% of 100 MVA.',
  ]);
  const { run } = await api.ask(`{ run(id: ${id}) { unmendableCases { nodes { reason } } } }`);
  expect(run.unmendableCases.nodes).toContainEqual({ reason: 'MAX_COST' });
  await screenshot(page, 'cost-limit');
  expect(problems).toEqual([]);
});

test('a project that comes too late stands out, and retired corridors and HVDC links are drawn', async () => {
  const { page, problems, api } = await serve();
  // AB carries 120 MW from the start, but cannot be rebuilt before 2035. C takes 10 of its 30 MW through the link.
  const tables = {
    'buses.csv': 'bus,reference,pd_mw\nA,1,0\nB,0,120\nC,0,30\nD,0,0',
    'generators.csv': 'generator,bus,pg_mw,pmin_mw,pmax_mw\nG,A,150,0,300',
    'corridors.csv': [
      'corridor,from_bus,to_bus,x_pu,rating_mva,max_add',
      ...['AB,A,B', 'AD,A,D', 'DC,D,C', 'old,D,C'].map((ends) => `${ends},0.1,100,0`),
    ].join('\n'),
    'links.csv': 'link,from_bus,to_bus,p_mw\ncable,A,C,10',
    'contingencies.csv': 'contingency,link\npole,cable',
    'scenarios.csv': 'scenario,year\nnow,2030\nsoon,2035',
    'projects.csv':
      'project,action,corridor,rating_mva,cost,earliest_year\nRebuild,uprate,AB,200,9,2035\nDismantle,retire,old,,1,2035',
  };
  const { scenarioIds } = await api.importFiles(Object.entries(tables).map(([name, text]) => ({ name, text })));
  const settings = { simulator: 'dc', committed: ['Dismantle'], criteria: { contingencies: ['LISTED'] } };
  await page.goto(`/#/runs/${await api.finishRun({ scenarioIds: scenarioIds.slice(1), settings })}`);
  await expectTexts(page, '.timeline .status.failed').toEqual([
    '1 built late',
    'Needed in 2030, 5 years before it is built',
  ]);
  expect(await textsOf(page, '.network .legend li')).toEqual(
    expect.arrayContaining(['Uprated ↑', 'Retired −', 'HVDC link']),
  );
  await page.getByText('Corridor AB, in the case shown').waitFor();
  expect(await tooltips(page)).toEqual(
    expect.arrayContaining([
      'HVDC link cable; A to C; 10 MW',
      'Corridor old; D to C; 1 existing circuit; Dismantle in 2035 for 1: retire 1 circuit of old',
    ]),
  );
  await screenshot(page, 'late');
  await openTable(page, 'Cases');
  await page.locator('.cases').getByRole('button', { name: 'Contingency pole, in now' }).click();
  await expectTexts(page, '.figures .card').toContainEqual(expect.stringContaining('loading in 2030 120%'));
  expect(await tooltips(page)).toEqual(
    expect.arrayContaining([
      'HVDC link cable; A to C; 0 MW',
      'Corridor old; D to C; 1 existing circuit; 15 MVA of 100: 15%',
    ]),
  );
  expect(problems).toEqual([]);
});

test('a bare case gets uprates by rule, and years by growth', async () => {
  const { page, problems, api } = await serve();
  await page.goto('/');
  await upload(page, asUploads(TRIANGLE), { 'as a share of': '0.2' });
  await page.getByText('Uprates need a factor on the ratings').waitFor();
  await upload(page, asUploads(TRIANGLE), { 'Factor on its ratings': '2' });
  await page.getByText('3 projects may be built.').waitFor();
  await page.getByLabel('base', { exact: true }).waitFor();
  for (const [growth, year] of Object.entries({ 5: '2030', 10: '2040' })) {
    await fill(page, { Growth: growth, 'Reached in the year': year });
    await page.getByRole('button', { name: 'Add as a scenario' }).click();
    await page.getByLabel(`base +${growth}% in ${year}`).waitFor();
  }
  await page.getByLabel('All years').check();
  await start(page, { Simulator: 'dc', 'Cost limit': '5' });
  // AC carries 105 and then 110 MW. Twice its rating costs a fifth of 10.
  await expectTexts(page, '.timeline ul li').toEqual([expect.stringMatching(/^Uprate AC .* 120 MVA 2 Needed in 2030/)]);
  const { run } = await api.ask('{ run(id: 1) { settings { maxCost } scenarios { year demandScale } } }');
  expect(run).toEqual({
    settings: { maxCost: 5 },
    scenarios: [
      { year: 2030, demandScale: 1.05 },
      { year: 2040, demandScale: 1.1 },
    ],
  });
  expect(problems).toEqual([]);
});
