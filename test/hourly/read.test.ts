import fc from 'fast-check';
import { DateTime } from 'luxon';
import { expect, test } from 'vitest';
import writeExcelFile from 'write-excel-file/node';
import type { SeriesOptions } from '../../src/formats/series/options.js';
import { makeScenario } from '../../src/grid/scenario.js';
import { Hours } from '../../src/grid/series/hours.js';
import { describeProfile, hourName } from '../../src/grid/series/series.js';
import { FORK, forkWith, type Texts } from './fork.js';

const lines = (...rows: string[]) => `${rows.join('\n')}\n`;
const range = (count: number, first = 0) => Array.from({ length: count }, (_, k) => first + k);

async function read(texts: Texts, options?: SeriesOptions, tables?: Texts) {
  const { series, warnings, columns } = await forkWith(texts, options, tables);
  return {
    hours: Array.from(series.starts, (start) => hourName(start, series.timeZone)),
    mw: Object.fromEntries(series.profiles.map((one) => [describeProfile(one), [...one.mw]])),
    warnings: warnings.map(({ message }) => message).join('\n'),
    columns,
  };
}

const load = (...rows: string[]) => ({ 'load.csv': lines(...rows) });

test.each<[string, Texts, SeriesOptions?]>([
  ['timestamps', load('time,B', '2030-01-31 00:00,10', '2030-01-31T01:00:00,20')],
  ['a blank first heading', load(',B', '2030-01-31 00:00:00,10', '2030-01-31 01:00:00,20')],
  ['periods', load('Year,Month,Day,Period,B', '2030,1,31,1,10', '2030,1,31,2,20')],
  ['hours from 0', load('date,hour,B', '20300131,0,10', '20300131,1,20')],
  ['hours ending', load('Date,Hour Ending,B', '01/31/2030,01:00,10', '01/31/2030,02:00,20')],
  ['ends, as an option says', load('time,B', '2030-01-31 01:00,10', '2030-01-31 02:00,20'), { stamps: 'ENDING' }],
  [
    'both ends',
    load(
      'interval_end,interval_start,B',
      '2030-01-31 01:00,2030-01-31 00:00,10',
      '2030-01-31 02:00,2030-01-31 01:00,20',
    ),
  ],
  ['AM and PM', load('time,B', '"Jan 31, 2030 12:00 AM",10', '31-Jan-2030 1:00 am,20')],
  [
    'a European layout',
    load('Forecast', '', 'Datum;Birch', ';kW', '31.01.2030 01:00;20.000,0', '31.01.2030 00:00;10.000,0', 'Sum;30000'),
  ],
  ['dashes for units', load('time,B', ',-', '2030-01-31 00:00,10', '2030-01-31 01:00,20')],
  ['a dash beside units', load('time,B', '[-],kW', '2030-01-31 00:00,10000', '2030-01-31 01:00,20000')],
  ['numbered hours', load('hour,bus B (MW)', '1,10', '2,20'), { firstDay: '2030-01-31' }],
  ['a long table', load('time,bus,value', '2030-01-31 00:00,B,10', '2030-01-31 01:00,B,20')],
  [
    'half hours',
    load('time,B', '2030-01-31 00:00,5', '2030-01-31 00:30,15', '2030-01-31 01:00,20', '2030-01-31 01:30,20'),
  ],
  [
    'energy by half hours ending',
    load('end time,B_MWh', '2030-01-31 00:30,4', '2030-01-31 01:00,6', '2030-01-31 01:30,9', '2030-01-31 02:00,11'),
  ],
  [
    'hours and their quarters',
    load(
      'date,hour,interval,B',
      ...range(8).map((k) => `2030-01-31,${1 + (k >> 2)},${1 + (k % 4)},${k < 4 ? 10 : 20}`),
    ),
  ],
  [
    'a file for each part',
    { 'load 1.csv': 'time,B\n2030-01-31 00:00,10\n', 'load 2.csv': 'time,B\n2030-01-31 01:00,20\n' },
  ],
  ['a repeated row', load('time,B', '2030-01-31 00:00,10', '2030-01-31 00:00,10', '2030-01-31 01:00,20')],
  [
    'a mapping',
    load('t,Old town', '2030-01-31 00:00,10', '2030-01-31 01:00,20'),
    { columns: [{ heading: 'old town', column: 'bus B' }] },
  ],
])('%s give the same two hours', async (_, texts, options) => {
  const { hours, mw } = await read(texts, options);
  expect({ hours, mw }).toEqual({ hours: ['2030-01-31 00:00', '2030-01-31 01:00'], mw: { 'bus B demand': [10, 20] } });
});

test("a workbook's times, and a row for each day", async () => {
  const data = [['time', 'B'], ...range(3, 22).map((hour) => [new Date(Date.UTC(2030, 0, 1, hour)), hour])];
  const workbook = await writeExcelFile([{ sheet: 'Load', data, dateFormat: 'yyyy-mm-dd hh:mm' }]).toBuffer();
  expect(await read({ 'year.xlsx': workbook })).toMatchObject({
    hours: ['2030-01-01 22:00', '2030-01-01 23:00', '2030-01-02 00:00'],
    mw: { 'bus B demand': [22, 23, 24] },
  });
  const days = await read(load(`date,area,${range(24, 1).map((hour) => `HE${hour}`)}`, `2030-01-01,east,${range(24)}`));
  expect([days.hours[0], days.mw]).toEqual(['2030-01-01 00:00', { 'area east demand': range(24) }]);
});

test('per unit is of the capacity, or of the demand in the network, and must be said', async () => {
  const rows = ['2030-01-01 00:00,0.25', '2030-01-01 01:00,1'];
  const wind = { 'unit W output': [50, 200] };
  expect((await read({ 'a.csv': lines('time,W (p.u.)', ...rows) })).mw).toEqual(wind);
  expect((await read({ 'wind capacity factors.csv': lines('time,W', ...rows) })).mw).toEqual(wind);
  expect((await read({ 'a.csv': lines('time,W', ...rows) }, { columns: [{ heading: '*', unit: 'pu' }] })).mw).toEqual(
    wind,
  );
  expect((await read(load('time,west [%]', '2030-01-01 00:00,50'))).mw).toEqual({ 'area west demand': [40] });
  await expect(read({ 'a.csv': lines('time,W', ...rows) })).rejects.toThrow('they may be per unit');
});

const DENVER = { timeZone: 'America/Denver' };
const spring = (...times: string[]) => times.map((time, k) => `2030-03-10 ${time},${10 + k}`);
const autumn = (...times: string[]) => times.map((time, k) => `2030-11-03 ${time},${10 + k}`);
const SPRING = ['00:00-07:00', '01:00-07:00', '03:00-06:00'].map((time) => `2030-03-10 ${time}`);
const AUTUMN = ['00:00-06:00', '01:00-06:00', '01:00-07:00', '02:00-07:00'].map((time) => `2030-11-03 ${time}`);

test.each([
  ['beginnings in spring', ['time,B', ...spring('00:00', '01:00', '03:00')], SPRING],
  ['ends in spring, by the clock at the end', ['hour ending,B', ...spring('01:00', '03:00', '04:00')], SPRING],
  ['ends in spring, by the clock at the beginning', ['hour ending,B', ...spring('01:00', '02:00', '04:00')], SPRING],
  ['beginnings in autumn', ['time,B', ...autumn('00:00', '01:00', '01:00', '02:00')], AUTUMN],
  ['the same, backwards', ['time,B', ...autumn('00:00', '01:00', '01:00', '02:00').reverse()], AUTUMN],
  ['ends in autumn, by the clock at the end', ['hour ending,B', ...autumn('01:00', '01:00', '02:00', '03:00')], AUTUMN],
  [
    'ends in autumn, by the clock at the beginning',
    ['hour ending,B', ...autumn('01:00', '02:00', '02:00', '03:00')],
    AUTUMN,
  ],
  ['times in UTC', ['time_utc,B', ...autumn('06:00', '07:00', '08:00', '09:00')], AUTUMN],
  ['a day of 23 periods', ['date,period,B', ...range(23).map((k) => `2030-03-10,${k + 1},${10 + k}`)], SPRING],
  ['a day of 50 periods', ['date,period,B', ...range(50).map((k) => `2030-11-03,${k + 1},${10 + (k >> 1)}`)], AUTUMN],
])('the clocks change: %s', async (_, rows, expected) => {
  const { hours, mw } = await read(load(...rows), DENVER);
  expect(hours.slice(0, expected.length)).toEqual(expected);
  expect(mw['bus B demand']).toEqual(range(hours.length, 10));
});

test('any hours, written by the clock of any zone, are read as the same instants', async () => {
  const changes = [
    ['Europe/Berlin', '2030-10-27'],
    ['America/Santiago', '2022-09-11'],
    ['America/Santiago', '2023-04-02'],
    ['Australia/Adelaide', '2030-04-07'],
    ['Asia/Kathmandu', '2032-02-29'],
  ];
  const property = fc.asyncProperty(
    ...([fc.constantFrom(...changes), fc.integer({ min: 2, max: 30 }), fc.constantFrom(1, 4), fc.boolean()] as const),
    async ([zone, day], before, perHour, ending) => {
      const first = DateTime.fromISO(`${day}T12:00`, { zone }).minus({ hours: 12 + before });
      const stamp = (k: number) =>
        first.plus({ minutes: ((k + Number(ending)) * 60) / perHour }).toFormat('yyyy-MM-dd HH:mm');
      const rows = range(40 * perHour).map((k) => `${stamp(k)},${10 + Math.floor(k / perHour)}`);
      const { series } = await forkWith(load('time,B', ...rows), {
        timeZone: zone,
        stamps: ending ? 'ENDING' : 'BEGINNING',
      });
      expect([...series.starts]).toEqual(range(40).map((hours) => first.plus({ hours }).toMillis()));
      expect([...series.profiles[0].mw]).toEqual(range(40, 10));
    },
  );
  await fc.assert(property, { seed: 15, numRuns: 40 });
});

const leapDays = (...days: string[]) =>
  load('date,hour,B', ...days.flatMap((day) => range(24, 1).map((hour) => `2032-${day},${hour},9`)));
const GAP = load('time,B', '2030-01-01 00:00,10', '2030-01-01 01:00,N/A', '2030-01-01 03:00,40');

test.each<[string, Texts, SeriesOptions?]>([
  [
    'no value at 2030-03-10 02:00. If the clocks changed then, give the time zone',
    load('time,B', ...spring('00:00', '01:00', '03:00')),
  ],
  ['row 4: Row 3 has another value for the same time', load('time,B', ...autumn('00:00', '01:00', '01:00'))],
  ['row 3: 2030-03-10 02:00 does not exist in America/Denver', load('time,B', ...spring('01:00', '02:00')), DENVER],
  ['A day has no hour 25. If the clocks changed', load('date,hour,B', '2030-11-03,24,9', '2030-11-03,25,9')],
  ['no value from 2030-01-01 01:00 to 2030-01-01 02:00. Set gaps', GAP],
  ['from 2032-02-29 00:00 to 2032-02-29 23:00, which is the leap day', leapDays('02-28', '03-01')],
  ['Only gaps of up to 6 hours', leapDays('02-28', '03-01'), { gaps: 'INTERPOLATE' }],
  ['row 2, column Day: "29" is not a day of that month and year', load('Year,Month,Day,Period,B', '2030,2,29,1,9')],
  ['whether the day or the month comes first', load('time,B', '01/02/2030 00:00,10')],
  ['row 3, column time: "soon" is not a time', load('time,B', '2030-01-01 00:00,10', 'soon,10', '2030-01-01 02:00,10')],
  ['row 2, column B: "ten" is not a number', load('time,B', '2030-01-01 00:00,ten')],
  ['more cells than there are headings', load('time,B', '2030-01-01 00:00,1,250')],
  ['1440 minutes apart', load('date,B', '2030-01-01,10', '2030-01-02,10')],
  ['Its times run from 2030-01-01 to 2130-01-01', load('time,B', '2030-01-01 00:00,10', '2130-01-01 01:00,10')],
  ['give the first day', load('hour,B', '1,10')],
  ['There is no time zone "Mars"', GAP, { timeZone: 'Mars' }],
  [
    'a.csv say their offset from UTC, and times in b.csv do not',
    { 'a.csv': 'time,B\n2030-01-01T00:00Z,9', 'b.csv': 'time,C\n2030-01-01 00:00,9' },
  ],
  ['a.csv has given another value', { 'a.csv': 'time,B\n2030-01-01 00:00,8', 'b.csv': 'time,B\n2030-01-01 00:00,9' }],
  [
    'They may be of different years',
    { 'a.csv': 'time,B\n2030-01-01 00:00,8', 'b.csv': 'time,C\n2031-01-01 00:00,9' },
    { gaps: 'SKIP' },
  ],
  ['If it is in kW, say so', load('time,B', '2030-01-01 00:00,60000')],
  ['less than the profiles within it', load('time,B,west', '2030-01-01 00:00,60,50')],
  ['area west output has no renewable unit', { 'wind.csv': 'time,west\n2030-01-01 00:00,9' }],
  ['No table has a column "Nort" to map', GAP, { columns: [{ heading: 'Nort', column: 'west' }] }],
  ['left out: North', load('time,North', '2030-01-01 00:00,10')],
])('a refusal says: %s', async (message, texts, options) => {
  await expect(read(texts, options)).rejects.toThrow(message);
});

test('gaps are filled or left out when that is asked for, and a leap day is a day', async () => {
  const filled = await read(GAP, { gaps: 'INTERPOLATE' });
  expect(filled.mw['bus B demand']).toEqual([10, 20, 30, 40]);
  expect(filled.warnings).toContain('Gaps were filled by straight lines, from: 2030-01-01 01:00.');
  const skipped = await read(GAP, { gaps: 'SKIP' });
  expect(skipped.hours).toEqual(['2030-01-01 00:00', '2030-01-01 03:00']);
  expect(skipped.warnings).toContain('left out: 2 of 4');
  expect((await read(leapDays('02-28', '02-29', '03-01'))).hours).toHaveLength(72);
});

test("a spreadsheet's dates that were saved as numbers are named", async () => {
  await expect(read(load('time,B', '47495,10', '47495.0417,20'))).rejects.toThrow(
    "If 47495.0417 is a spreadsheet's date, format its column as dates",
  );
});

test('all that matches nothing, or is repaired, is reported', async () => {
  const { mw, warnings, columns } = await read({
    'load.csv': '_id,time,B,D,B (Mvar)\n1,2030-01-01 00:00,50,1,2\n',
    'units.csv': 'time,unit,output,price\n2030-01-01 00:00,W,250,3\n2030-01-01 00:00,X,1,3\n',
    'notes.csv': 'author,topic\nme,wind\n',
  });
  expect(mw).toEqual({ 'bus B demand': [50], 'unit W output': [250] });
  expect(warnings.split('\n')).toEqual([
    'These name no unit, bus or area of the network, and were left out: _id, D, B (Mvar).',
    'These name no unit, bus or area of the network, and were left out: X.',
    'These columns are neither demand nor output, and were left out: price.',
    'No column holds a time, so this table was left out.',
    'Output above the capacity counts as the capacity, in: unit W output.',
    'These units are out of service in the network, but run in the hours of the series: W.',
    'These buses have no profile, and keep their demand in every hour: A, C.',
    expect.stringContaining('which is not a year'),
  ]);
  expect(columns.filter(({ status }) => status === 'UNKNOWN').map(({ heading }) => heading)).toEqual([
    '_id',
    'D',
    'B (Mvar)',
    'price',
  ]);
});

test('a name that a bus and an area share must be settled', async () => {
  const tables = { ...FORK, 'buses.csv': FORK['buses.csv'].replace('east', 'C') };
  const text = 'time,C\n2030-01-01 00:00,50\n';
  await expect(read({ 'load.csv': text }, {}, tables)).rejects.toThrow('Its names fit both buses and areas');
  expect((await read({ 'regional_load.csv': text }, {}, tables)).mw).toEqual({ 'area C demand': [50] });
  expect(Object.keys((await read(load('time,C,west', '2030-01-01 00:00,50,50'), {}, tables)).mw)).toContain(
    'area C demand',
  );
});

test("an hour shares each total among what has no profile of its own, and follows its scenario's growth", async () => {
  const { network, series } = await forkWith({
    'a.csv': 'time,total demand,B,east wind\n2030-01-01 00:00,190,100,250\n',
  });
  // A and C share the 90 MW that B leaves as 20 to 40. The scenario doubles the east and halves the wind farm.
  const base = makeScenario({
    name: 'later',
    areas: [{ area: 'east', demandScale: 2 }],
    generators: [{ position: 2, pmaxMw: 100 }],
  });
  const { name, buses, generators } = new Hours(network, series, base, 1.5).scenarioOf(0);
  expect(name).toBe('2030-01-01 00:00');
  expect(buses.map(({ pdMw, qdMvar }) => [pdMw, qdMvar])).toEqual([
    [45, 9],
    [150, 30],
    [180, 36],
  ]);
  expect(generators).toMatchObject([
    { pminMw: 0, pmaxMw: 400, pgMw: expect.closeTo((275 * 400) / 430) },
    { pminMw: 0, pmaxMw: 30, pgMw: expect.closeTo((275 * 30) / 430) },
    { pminMw: 0, pmaxMw: 100, pgMw: 100, inService: true },
  ]);
});
