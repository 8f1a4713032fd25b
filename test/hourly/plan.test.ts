import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  acSimulator,
  additionsOf,
  assessPlan,
  chooseHours,
  dcSimulator,
  describeFailingHour,
  holdsInEveryHour,
  type HourlyOptions,
  type HourlyRequest,
  Hours,
  makeScenario,
  planHourly,
  planOf,
  resolveSettings,
  isFeasible,
} from '../../src/index.js';
import { DAY, type Day, dayTable, FORK, forkWith, type Texts } from './fork.js';

const FEW = { typicalHours: 1, stressedHours: 0, addedHours: 1 };

async function plan(
  day: Day,
  more: Partial<HourlyRequest> = {},
  { tables = FORK as Texts, hours = 24, ...options }: HourlyOptions & { tables?: Texts; hours?: number } = {},
) {
  const { network, scenarios, series } = await forkWith({ 'load.csv': dayTable(day, hours) }, {}, tables);
  const result = await planHourly({ network, scenarios, series, simulator: dcSimulator, ...FEW, ...more }, options);
  const years = (more.scenarios ?? []).flatMap(({ year }) => year ?? []);
  const circuits = result.best && additionsOf(network, result.best.search.best!.plan, years).circuits;
  return { ...result, network, series, circuits, check: result.best?.checks[0] };
}

const BOTH = [
  { key: 'AB', added: 1 },
  { key: 'AC', added: 1 },
];

test('each round adds the worst failing hour, until the plan holds in all', async () => {
  const { stopReason, rounds, best, circuits, check } = await plan(DAY);
  expect([stopReason, circuits]).toEqual(['HOLDS', BOTH]);
  expect(rounds.map(({ checks }) => checks[0].failing.map(({ name }) => name.slice(11)))).toEqual([
    ['12:00', '15:00'],
    ['15:00'],
    [],
  ]);
  expect(best!.scenarios.map(({ name, hours }) => [name.slice(11), hours])).toEqual([
    ['00:00', 24],
    ['12:00', 0],
    ['15:00', 0],
  ]);
  expect(rounds[0].checks[0]).toMatchObject({
    overloadMvah: expect.closeTo(50 + 40, 2),
    unservedMwh: 0,
    unmendableHours: 0,
  });
  expect(check).toMatchObject({
    ...{ checkedHours: 24, demandMwh: 2470, renewableMwh: 430, curtailedMwh: expect.closeTo(110, 2) },
    operatingCost: expect.closeTo(43_000, 1),
  });
  expect(best!.totalCost).toBeCloseTo(163_000, 1);

  // AB carries the demand of B: 180 and 120 MW once each, and else 50. Of 24 hours, the second is that at 4%.
  const { flowMva, ...curve } = rounds[0].checks[0].curves[0];
  expect(curve).toEqual({
    corridor: 0,
    capacityMva: 100,
    maxLoading: expect.closeTo(1.5, 3),
    congestedHours: 2,
    overloadedHours: 1,
  });
  const after = check!.curves.find(({ corridor }) => corridor === 0)!;
  expect([flowMva.length, after.capacityMva]).toEqual([101, 200]);
  expect([0, 4, 9, 100].map((point) => Math.round(after.flowMva[point]))).toEqual([180, 120, 50, 50]);
});

test('an hour that is short of generation is named, and nothing is built for it', async () => {
  const { stopReason, circuits, check } = await plan({ 20: [300, 200, 0] }, { stressedHours: 4 });
  expect([stopReason, circuits]).toEqual(['UNMENDABLE', []]);
  expect(check).toMatchObject({ failingHours: 1, unmendableHours: 1, unservedMwh: expect.closeTo(70, 2) });
  expect(describeFailingHour(check!.failing[0])).toBe(
    '2030-01-01 20:00: generation 70 MW short in the intact network. There is too little generation, which no circuit mends.',
  );
});

test('hours beyond all candidates are named, and the milder ones of the same corridor are mended', async () => {
  // Two circuits and P serve 230 MW at B.
  const day: Day = { 1: [300, 40, 10], 2: [280, 40, 10], 3: [260, 40, 10], 4: [240, 40, 10], 5: [200, 40, 10] };
  const { stopReason, circuits, check } = await plan(day);
  expect([stopReason, circuits]).toEqual(['UNMENDABLE', [BOTH[0]]]);
  expect(check!.failing.map(({ hour, element, cause }) => [hour, element, cause])).toEqual(
    [1, 2, 3, 4].map((hour) => [hour, 'AB', 'NOT_ENOUGH']),
  );
  expect(check!.failing.some(({ sameAs }) => sameAs)).toBe(true);
});

test('under criteria every hour is checked in every contingency', async () => {
  // With one of two circuits out, AB serves 130 MW at B with the help of P, which one dispatch must run beforehand.
  const tables = {
    ...FORK,
    'corridors.csv': FORK['corridors.csv'].replace('max_add', 'circuits,max_add').replaceAll('100,1,', '100,2,1,'),
  };
  const settings = { criteria: { contingencies: ['CIRCUITS'] } } as const;
  const { stopReason, rounds, circuits } = await plan(
    { 8: [120, 40, 10], 12: [150, 40, 10] },
    { settings },
    { tables },
  );
  expect([stopReason, circuits]).toEqual(['HOLDS', [BOTH[0]]]);
  expect(rounds[0].checks[0].failing).toMatchObject([
    { hour: 12, kind: 'CIRCUITS', contingency: 'AB', overloadMva: expect.closeTo(20, 2) },
  ]);
  expect((await plan({ 12: [150, 40, 10] }, {}, { tables })).circuits).toEqual([]);
});

test('each year gets all the hours at its own demand, and a circuit comes when it is needed', async () => {
  const scenarios = [
    makeScenario({ name: 'soon', year: 2030, demandScale: 0.5 }),
    makeScenario({ name: 'late', year: 2035 }),
  ];
  const { stopReason, best, circuits } = await plan(DAY, { scenarios, settings: { discountRate: 0.1 } });
  expect([stopReason, circuits]).toEqual(['HOLDS', BOTH.map((one) => ({ ...one, year: 2035 }))]);
  expect(best!.checks.map(({ demandMwh }) => demandMwh)).toEqual([1235, 2470]);
  await expect(plan(DAY, { scenarios: scenarios.map((one) => ({ ...one, year: null })) })).rejects.toThrow(
    'one for each year',
  );
});

test('without costs the units share the demand by their capacities', async () => {
  const { stopReason, rounds, check } = await plan({ 8: [120, 40, 10] }, { settings: { dispatch: 'FIXED' } });
  expect([stopReason, check!.operatingCost]).toEqual(['HOLDS', null]);
  expect(rounds[0].checks[0].overloadMvah).toBeCloseTo(120 - (150 * 30) / 430 - 100, 3);
});

test('the limits end a study, and an unchecked hour never counts as holding', async () => {
  expect(await plan(DAY, { maxRounds: 1 })).toMatchObject({
    stopReason: 'MAX_ROUNDS',
    check: { failingHours: 1, unmendableHours: 0 },
  });
  const few = await plan(DAY, { settings: { maxEvaluations: 3 } });
  expect([few.stopReason, few.rounds.reduce((sum, { search }) => sum + search.evaluations, 0)]).toEqual([
    'MAX_EVALUATIONS',
    3,
  ]);

  const signal = { aborted: false };
  const onSweep = ({ solved, total }: { solved: number; total: number }) =>
    void (signal.aborted ||= total === 500 && solved > 0);
  const stopped = await plan({}, {}, { signal, onSweep, hours: 500 });
  expect(stopped).toMatchObject({
    stopReason: 'CANCELLED',
    check: { hours: 500, failingHours: 0 },
    best: { totalCost: null },
  });
  expect(stopped.check!.checkedHours).toBeLessThan(500);
  expect(holdsInEveryHour(stopped.best!)).toBe(false);
});

const hourOf = fc.tuple(
  ...([200, 150, 200].map((max) => fc.integer({ min: 3, max })) as [
    fc.Arbitrary<number>,
    fc.Arbitrary<number>,
    fc.Arbitrary<number>,
  ]),
);

test('in AC, the check of each hour agrees with the assessment of that hour alone', async () => {
  const [day] = fc.sample(fc.array(hourOf, { minLength: 30, maxLength: 30 }), { seed: 15, numRuns: 1 });
  const { network, series, scenarios } = await forkWith({ 'load.csv': dayTable(day, 30) });
  const startFrom = planOf(network, { circuits: [BOTH[1]] });
  const { stopReason, check } = await plan(day, { simulator: acSimulator, maxRounds: 0 }, { startFrom, hours: 30 });
  const settings = resolveSettings(network, { criteria: {}, dispatch: 'ECONOMIC' });
  const hours = new Hours(network, series, scenarios[0]);
  const alone = [];
  for (const hour of day.keys())
    alone.push(
      await assessPlan({ network, scenarios: [hours.scenarioOf(hour)], settings, simulator: acSimulator }, startFrom),
    );
  expect(stopReason).toBe('CHECKED');
  expect(check!.failingHours).toBeGreaterThan(3);
  expect(check!.failing.map(({ hour }) => hour)).toEqual([...alone.keys()].filter((hour) => !isFeasible(alone[hour])));
  expect(check!.operatingCost).toBeCloseTo(
    alone.reduce((sum, one) => sum + one.operatingCost, 0),
    4,
  );
});

test('the chosen hours are distinct, repeat, include the peak, and their weights sum to the hours', async () => {
  const counts = fc.record({
    typicalHours: fc.integer({ min: 1, max: 12 }),
    stressedHours: fc.integer({ min: 0, max: 12 }),
  });
  const property = fc.asyncProperty(fc.array(hourOf, { minLength: 2, maxLength: 60 }), counts, async (day, wanted) => {
    const { network, series, scenarios } = await forkWith({ 'load.csv': dayTable(day, day.length) });
    const choose = (excluded?: Set<number>) => chooseHours(new Hours(network, series, scenarios[0]), wanted, excluded);
    const [chosen, withoutFirst] = [choose(), choose(new Set([0]))];
    expect(choose()).toEqual(chosen);
    for (const some of [chosen, withoutFirst]) expect(some.reduce((sum, { hours }) => sum + hours, 0)).toBe(day.length);
    expect(withoutFirst[0].hour).toBeGreaterThan(0);
    expect(new Set(chosen.map(({ hour }) => hour)).size).toBe(chosen.length);
    const net = day.map(([b, c, wind]) => b + c - wind);
    if (wanted.stressedHours > 0) expect(Math.max(...chosen.map(({ hour }) => net[hour]))).toBe(Math.max(...net));
  });
  await fc.assert(property, { seed: 15, numRuns: 30 });
});

test('three kinds of hour give three typical hours, each with the weight of its kind', async () => {
  const kinds: Day = { 0: [50, 40, 10], 1: [90, 80, 10], 2: [50, 40, 150] };
  const day = Array.from({ length: 20 }, (_, hour) => kinds[hour < 11 ? 0 : hour < 17 ? 1 : 2]);
  const { network, series, scenarios } = await forkWith({ 'load.csv': dayTable(day, 20) });
  expect(chooseHours(new Hours(network, series, scenarios[0]), { typicalHours: 3, stressedHours: 0 })).toEqual([
    { hour: 0, hours: 11 },
    { hour: 11, hours: 6 },
    { hour: 17, hours: 3 },
  ]);
});

test('where the candidates have no costs, the plan only keeps the limits', async () => {
  // At 08:00 a second circuit of AB would save 20 MWh of P, at 80 $ each. Nothing needs it.
  const tables = {
    ...FORK,
    'generators.csv': FORK['generators.csv'].replace('cost_per_mwh', 'cost_per_mwh ($/MWh)'),
    'corridors.csv': FORK['corridors.csv'].replace(/[57]0000/g, '1'),
  };
  const { stopReason, circuits } = await plan({ 8: DAY[8], 15: DAY[15] }, { typicalHours: 3 }, { tables });
  expect([stopReason, circuits]).toEqual(['HOLDS', [{ key: 'AC', added: 1 }]]);
});

test('two threads find what one does in every hour', async () => {
  const request = { maxRounds: 0, simulator: acSimulator };
  const [one, two] = [
    await plan(DAY, request, { hours: 400 }),
    await plan(DAY, request, { hours: 400, threads: { count: 2 } }),
  ];
  expect(one.check!.failing.map(({ hour }) => hour)).toEqual([12, 15]);
  expect(two.check).toEqual(one.check);
});
