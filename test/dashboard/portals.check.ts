import { expect, test } from 'vitest';
import { countyPortals } from '../portals/county.js';
import { inspect } from './browser.js';
import { fill, servedInChromium } from './steps.js';

const serve = servedInChromium();

test('lines and a forecast are previewed, mapped and imported', async () => {
  const { page, problems, api } = await serve({ portals: (await countyPortals()).portals });
  const press = (name: string) => page.getByRole('button', { name, exact: true }).click();
  await page.goto('/#/portals');
  await fill(page, { "Dataset's id": 'Grid/FeatureServer/0' });
  await press('Preview');
  await page.getByText('Check the proposed mapping, to corridors').waitFor();
  await fill(page, { 'Only rows with': 'STATUS = In service' });
  await press('Try this mapping');
  await page.getByText('Check the mapping, to corridors').waitFor();
  await page.getByLabel('Name', { exact: true }).fill('County');
  await inspect(page, 'portal-lines');
  await press('Import as a network');
  await page.getByText('Imported.').waitFor();

  await fill(page, { Portal: 'operator', "Dataset's id": 'demand-forecast', 'For the network': '1' });
  await press('Preview');
  await page.getByRole('alert').getByText('No bus was found for 1 row with 7 MW: Elm.').waitFor();
  await inspect(page, 'portal-demand');
  const rules = { 'Several rows': 'SUM', 'without a bus': 'SKIP', 'Known stations': 'Birch = Birch 110' };
  await fill(page, { 'Only rows with': 'year = 2040', ...rules });
  await press('Try this mapping');
  await page.getByText('220 MW', { exact: true }).waitFor();
  await page.getByLabel('Name', { exact: true }).fill('Peak');
  await press('Save the mapping');
  await page.getByText('The mapping is saved.').waitFor();
  await press('Import as a scenario');
  await page.getByText('Imported.').waitFor();
  const { network } = await api.ask(
    '{ network(id: 1) { scenarios { nodes { name year buses { nodes { pdMw } } } } } }',
  );
  expect(network.scenarios.nodes[1]).toEqual({
    name: 'Peak',
    year: 2040,
    buses: { nodes: [{ pdMw: 40 }, { pdMw: 150 }, { pdMw: 30 }] },
  });
  expect(problems).toEqual([]);
});
