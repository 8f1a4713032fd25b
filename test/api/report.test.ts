import { unzipSync } from 'fflate';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import readExcelFile from 'read-excel-file/node';
import { expect, onTestFinished, test } from 'vitest';
import { apiFor } from '../support/api.js';
import { DISCOUNTED, GROWING_LINE } from '../support/growing-line.js';
import { gridwright } from '../support/processes.js';
import { SPUR } from './spur.js';

const wordsOf = (html: string) =>
  html
    .replace(/<style>[^]*?<\/style>|<[^>]+>/g, ' ')
    .replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code))
    .replace(/\s+/g, ' ');

async function reported(files: { name: string; text: string }[], settings: object, first = 0, more = {}) {
  const api = await apiFor({ workers: 1 });
  const { scenarioIds } = await api.importFiles(files);
  const id = await api.finishRun({ scenarioIds: scenarioIds.slice(first), settings, ...more });
  const { best } = (await api.ask(`{ run(id: ${id}) { best { html: reportPath xlsx: reportPath(format: XLSX) } } }`))
    .run;
  const workbook = Buffer.from(await (await fetch(api.url + best.xlsx)).arrayBuffer());
  const sheets = Object.fromEntries((await readExcelFile(workbook)).map(({ sheet, data }) => [sheet, data]));
  return { api, html: await (await fetch(api.url + best.html)).text(), workbook, sheets };
}

test('a report has the need, the projects with their years and reasons, and a plan file that reproduces it', async () => {
  const { api, html, sheets } = await reported(GROWING_LINE, DISCOUNTED, 1);
  // The figures are those worked out beside GROWING_LINE.
  const words = wordsOf(html);
  expect(words).toContain(
    'The plan builds 3 projects and 1 circuit from 2030 to 2040, for 39.15 as a present value at 10% a year.',
  );
  expect(words).toContain('a limit breaks in 2 of 3 cases, from 2035 on');
  expect(sheets.Projects[1]).toEqual([
    2035,
    'reconductor',
    'Uprates AB to 150 MVA',
    20,
    expect.closeTo(20 / 1.1 ** 5, 9),
    2035,
    'Corridor AB at 135.0% of 100 MVA, in the intact network (soon)',
  ]);
  expect(sheets['Overloads before'][1].slice(0, 3)).toEqual(['AB', expect.closeTo(2.16, 9), expect.closeTo(116, 9)]);
  expect(sheets.Sources.slice(1).map(([file]) => file)).toEqual(GROWING_LINE.map(({ name }) => name));

  const folder = mkdtempSync(join(tmpdir(), 'gridwright-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const [plan, output] = [join(folder, 'plan.json'), join(folder, 'report.html')];
  writeFileSync(plan, wordsOf([...html.matchAll(/<pre>([^]*?)<\/pre>/g)].at(-1)![1]));
  const paths = GROWING_LINE.map(({ name, text }) => (writeFileSync(join(folder, name), text), join(folder, name)));
  const checked = await gridwright(['contingencies', ...paths, '--settings', plan, '--plan', plan, '--json']);
  expect(JSON.parse(checked.stdout)).toMatchObject({ feasible: true, cost: expect.closeTo(39.1466, 4) });
  const env = { DATABASE_URL: api.context.database.url };
  const repeated = await gridwright(['optimize', '--network', '1', '--settings', plan, '--json'], env);
  const { problem, evaluations } = (await api.ask('{ run(id: 1) { problem { id } evaluations } }')).run;
  expect(JSON.parse(repeated.stdout)).toMatchObject({ problemId: problem.id, evaluations });

  await gridwright(['report', '1', '-o', output], env);
  const undated = (text: string) => text.replace(/written .*? UTC/, '');
  expect(undated(readFileSync(output, 'utf8'))).toBe(undated(html));
});

test('a report on a plan that is not feasible says so first, and says what was given up', async () => {
  const { html, sheets } = await reported(SPUR, { criteria: { contingencies: ['CIRCUITS'], maxLostLoadMw: 5 } });
  expect(html).toMatch(/<h2>1\. Summary<\/h2>\n<p class="bad">.*It is not feasible: a limit breaks in 1 of/);
  expect(sheets['Given up by the search'][1][1]).toMatch(
    /^With a circuit of BC out: 20 MW cut off.*No candidate helps\.$/,
  );
});

test("users' text stays text", async () => {
  const [tag, formula] = ['</title><script>alert(1)</script>', '=1+1'];
  const files = [
    { name: 'buses.csv', text: `bus,name,reference,pd_mw\nA,${tag},1,0\nB,'><img src=x>,0,150\n` },
    { name: 'generators.csv', text: 'bus,pg_mw\nA,150\n' },
    { name: 'corridors.csv', text: 'corridor,from_bus,to_bus,x_pu,rating_mva,max_add\nAB,A,B,0.1,100,0\n' },
    { name: 'projects.csv', text: `project,action,corridor,cost\n${formula},add,AB,1\n` },
  ];
  const { api, html, workbook, sheets } = await reported(files, { simulator: 'dc' }, 0, { name: tag });
  expect(html).not.toMatch(/<script|<img/);
  expect(wordsOf(html)).toContain(tag);
  expect([sheets.Report[0][0], sheets.Projects[1][0]]).toEqual([tag, formula]);
  expect(Object.values(unzipSync(workbook)).some((part) => Buffer.from(part).includes('<f>'))).toBe(false);
  const statuses = ['1-1/report.pdf', '9-9/report.html'].map(
    async (path) => (await fetch(`${api.url}/export/solutions/${path}`)).status,
  );
  expect(await Promise.all(statuses)).toEqual([404, 404]);
});
