import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { readSheets } from '../../src/formats/files/read-sheets.js';
import { TABLES } from './samples.js';
import { type Files, problems, read, warningsOf } from './support.js';

const CLEAN = 'bus,name,reference,pd_mw,qd_mvar\n1,Zürich,1,0,0\n2,Genève,0,1250,-20.5\n3,Sion,0,1.125,10\n';
const SEMICOLONS = CLEAN.replaceAll(',', ';').replaceAll('.', ',');
const withBuses = (content: Files[string], name = 'buses.csv'): Files => {
  const files: Files = { ...TABLES };
  delete files['buses.csv'];
  return { ...files, [name]: content };
};
const busesOf = async (content: Files[string], name?: string) => (await read(withBuses(content, name))).network.buses;

describe('a table gives the same network as the clean file when it has', () => {
  test.each<[string, Files[string], string?]>([
    ['a UTF-8 mark', `\uFEFF${CLEAN}`],
    ['UTF-16', iconv.encode(CLEAN, 'utf-16le', { addBOM: true })],
    ['UTF-16 without a mark', iconv.encode(CLEAN, 'utf-16be')],
    ['Windows-1252', iconv.encode(CLEAN, 'windows-1252')],
    ['decomposed accents', CLEAN.normalize('NFD')],
    ['CR line ends', CLEAN.replaceAll('\n', '\r')],
    ['tabs', CLEAN.replaceAll(',', '\t'), 'buses.tsv'],
    ['semicolons and decimal commas', SEMICOLONS],
    ['points that group thousands', SEMICOLONS.replace('1250', '1.250')],
    ['commas that group thousands', CLEAN.replace('1250', '"1,250"')],
    ['narrow spaces and a true minus', SEMICOLONS.replace('1250', '1\u202f250').replace('-', '−')],
    ['a sep= line', `sep=|\n${CLEAN.replaceAll(',', '|')}`],
    [
      'titles, empty rows and a footnote',
      `Bus data, 2030\n\n${CLEAN.replace('\n2', '\n,,,,\n\n2')}\nSource: the annual report\n`,
    ],
    ['a total', `${CLEAN}Total,,,1251.125,-10.5\n`],
    ['a row of units', CLEAN.replace('\n', '\n-,,,MW,Mvar\n')],
    ['units in its cells', CLEAN.replace('1250', '1250 MW')],
    ['quotes and padding', CLEAN.replace(/[^,\n]+/g, ' "$&" ')],
    ['a delimiter after each row', CLEAN.replace(/\d\n/g, (end) => `${end[0]},\n`)],
    ['other headings', CLEAN.replace(/.*/, 'Bus ID, NAME ,Slack,Load (MW),Q [Mvar]')],
    ['other units', 'bus,name,reference,pd_kw,qd_mvar\n1,Zürich,yes,0,0\n2,Genève,no,1250000,-20.5\n3,Sion,,1125,10'],
    ['bus types', 'bus,name,type,pd_mw,qd_mvar\n1,Zürich,3,0,0\n2,Genève,1,1250,-20.5\n3,Sion,PQ,1.125,10'],
    ['its columns reversed', CLEAN.replace(/.+/g, (line) => line.split(',').reverse().join())],
    ['identifiers saved as floats', CLEAN.replace(/^\d/gm, '$&.0')],
    ['a longer file name', CLEAN, 'Grid 2030 - Buses (1).CSV'],
    ['a name that tells nothing', CLEAN, 'Sheet1.csv'],
  ])('%s', async (_, content, name) => {
    const buses = await busesOf(content, name);
    expect(buses).toEqual(await busesOf(CLEAN));
    expect(buses[1]).toMatchObject({ name: 'Genève', pdMw: 1250, qdMvar: -20.5 });
  });
});

test.each([
  ['windows-1251', ['Москва Северная', 'Новосибирск', 'Екатеринбург']],
  ['shift_jis', ['東京ひがし変電所', '大阪みなみ変電所', '名古屋きた変電所']],
  ['gbk', ['北京的变电站', '上海的变电站', '广州的变电站']],
])('names in %s are read, with a warning', async (encoding, names) => {
  const imported = await read(
    withBuses(iconv.encode(`bus,name\n${names.map((name, k) => `${k + 1},${name}\n`).join('')}`, encoding)),
  );
  expect(imported.network.buses.map(({ name }) => name)).toEqual(names);
  expect(warningsOf(imported)).toMatch(/not UTF-8/);
});

test('one stray byte does not spoil the rest of a UTF-8 file', async () => {
  const imported = await read(
    withBuses(Buffer.concat([Buffer.from('bus,name\n1,Zürich\n2,Génève\n3,a'), Buffer.of(0xff)])),
  );
  expect(imported.network.buses[0].name).toBe('Zürich');
  expect(warningsOf(imported)).toMatch(/row 4: Some bytes are not UTF-8/);
});

test.each([
  ['bus;pd_mw\n1;0\n2;1,250\n3;4', /row 3, column pd_mw: "1,250" is ambiguous.*Write 1250, or 1,2500\./],
  ['bus;pd_mw\n1;0.5\n2;1.250\n3;4,5', /row 3, column pd_mw: "1.250" is ambiguous/],
  ['bus,pd_mw,qd_mvar\n1,0,\n2,60,5,\n3,4,', /row 3: The row has more cells.*decimal comma/],
  ['bus,pd_mw,qd_mvar\n1,0,0\n2,60,20\n3,4', /row 4: .*truncated/],
  ['bus,name\n1,a\n2,b\n3,"c', /row 4: A quoted cell does not end/],
  ['bus,name,pd_mw\n1,a,0\n2,"b,5\n3,c",7', /row 3: A quote that is not closed/],
  ['bus,pd_mw,PD (MW)\n1,0,0\n2,1,2\n3,1,2', /Both "pd_mw" and "PD \(MW\)" stand for pd_mw/],
  ['bus,vmni_pu\n1,0.9\n2,0.9\n3,0.9', /column vmni_pu: Is this vmin_pu\?/],
  ['bus,pd_pu\n1,0\n2,1\n3,1', /column pd_pu: This unit cannot be converted/],
  ['bus,pd_mw\n1,5 kW\n2,1\n3,1', /"5 kW" is not a number/],
  ['bus,pd_mw\n1,0x10\n2,1\n3,1', /"0x10" is not a number/],
  ['bus,vmax_pu\n1,10.5\n2,1\n3,1', /must be in per unit/],
  ['bus,latitude\n1,47\n2,\n3,', /row 2: Bus "1" has one coordinate/],
  ['bus,pd_mw\n', /There are no buses/],
  ['1,1,0\n2,0,60\n', /There is no header row/],
])('%j is refused with its cause', async (content, cause) => {
  expect(await problems(withBuses(content))).toContainEqual(expect.stringMatching(cause));
});

test('every problem of every table is reported at once, with file, row and column', async () => {
  const files = {
    'buses.csv': 'Title\nBus,Pd,vmin_pu,vmax_pu\n1,abc,,\n\n2,5,1.1,0.9\n2,5,,\n',
    'generators.csv': 'generator,bus,pg_mw\ng,9,5\nh,1,\n',
    'corridors.csv': 'corridor,from_bus,to_bus,x_pu,max_add,cost\na,1,2,0.1,1.5,-3\na,1,2,0.1,1,1\n',
    'dispatch.csv': 'scenario,generator,pg_mw\nwet,k,1\nwet,h,1\nwet,h,2\n',
    'demand.csv': 'bus,pd_mw\n1,1\n',
  };
  expect((await problems(files)).sort()).toEqual([
    'buses.csv, row 3, column Pd: "abc" is not a number.',
    'buses.csv, row 5, column vmin_pu: The limits are the wrong way round: vmin_pu 1.1 is above vmax_pu 0.9.',
    'buses.csv, row 6, column Bus: Duplicate bus "2": it is also in row 5.',
    'corridors.csv, row 2, column cost: It must be 0 or more, below 1e15, not -3.',
    'corridors.csv, row 2, column max_add: It must be a whole number from 0 to 255, not 1.5.',
    'corridors.csv, row 3, column corridor: Duplicate corridor "a": it is also in row 2.',
    'demand.csv, row 1, column scenario: The demand table needs this column.',
    'dispatch.csv, row 2, column generator: Unknown generator "k". Identifiers look like "g".',
    'dispatch.csv, row 4, column generator: Duplicate generator "h" in scenario "wet": it is also in row 3.',
    'generators.csv, row 2, column bus: Unknown bus "9". Identifiers look like "1".',
    'generators.csv, row 3, column pg_mw: The value is missing.',
  ]);
});

test('a missing table is named, and what is not understood is a warning', async () => {
  expect(await problems({ 'buses.csv': CLEAN })).toEqual([expect.stringMatching(/Missing: generators, corridors\./)]);
  const warnings = warningsOf(await read({ ...withBuses('bus,owner\n1,a\n2,b\n3,c'), 'notes.csv': 'who,when\nx,y' }));
  expect(warnings).toMatch(/notes.csv: It was left out/);
  expect(warnings).toMatch(/buses.csv, row 1: These columns are not known, and were left out: "owner"\./);
});

test('identifiers are text', async () => {
  const { network } = await read({
    'buses.csv': 'bus\n01\n1\n1.0\n__proto__',
    'generators.csv': 'generator,bus,pg_mw\n,01,5\ng01,1,0',
    'corridors.csv': 'from_bus,to_bus,x_pu\n01,__proto__,0.1\n1,1.0,0.1',
  });
  expect(network.corridors.map(({ key }) => key)).toEqual(['01-__proto__', '1-1.0']);
  expect(network.generators.map(({ key }) => key)).toEqual(['g01#2', 'g01']);
});

test('the cells of a file with foreign headings can be had as they are', async () => {
  const sheets = await readSheets({ name: 'postes.csv', bytes: Buffer.from('\uFEFFNom;Position\nA;48,1\n"B;C";2') });
  expect(sheets).toEqual([
    {
      name: 'postes',
      rows: [
        ['Nom', 'Position'],
        ['A', '48,1'],
        ['B;C', '2'],
      ],
    },
  ]);
});
