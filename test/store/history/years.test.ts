import { expect, test } from 'vitest';
import { type AdditionsInput, planOf } from '../../../src/grid/additions.js';
import { makeBus, makeCorridor } from '../../../src/grid/network.js';
import { noViolations } from '../../../src/grid/objective.js';
import { makeProject, makeUprate } from '../../../src/grid/projects.js';
import { makeScenario } from '../../../src/grid/scenario.js';
import { alternativesOf } from '../../../src/store/history/alternatives.js';
import { buildFrequencies } from '../../../src/store/history/build-frequencies.js';
import { saveNetwork } from '../../../src/store/networks/networks.js';
import { contextFor } from '../../support/runs.js';
import { storeRun } from './stored-runs.js';

const NETWORK = {
  buses: [makeBus({ key: '1', reference: true }), makeBus({ key: '2', shuntMaxAdd: 1 })],
  generators: [],
  corridors: ['a', 'b'].map((key) => makeCorridor({ key, fromBus: 0, toBus: 1, xPu: 0.1, maxAdd: 3 })),
  projects: ['p', 'q'].map((key, corridor) =>
    makeProject({ key, cost: 1, works: [makeUprate({ corridor, ratingMva: 9 })] }),
  ),
};

/** A run of these feasible plans, the first of which is its best. */
async function runOf(years: number[], plans: AdditionsInput[]) {
  const { database } = await contextFor();
  const scenarios = [makeScenario({ name: 'base' })];
  const saved = await saveNetwork(database, { name: 'pair', network: NETWORK, scenarios });
  const solutions = plans.map((plan, k) => ({
    ...noViolations(),
    ...{ sequence: k + 1, parent: null, restart: 0, depth: 0, partial: false, improvement: k === 0, cost: 100 + k / 2 },
    plan: planOf(NETWORK, plan, years),
  }));
  const id = await storeRun(database, saved, solutions, { years });
  const alternatives = async (minDifference: number) =>
    (await alternativesOf(database, id, { withinPercent: 5, minDifference, first: 10 })).map(
      ({ sequence }) => sequence,
    );
  const found = await buildFrequencies(database, [{ ids: [id] }], 5, ['CIRCUIT', 'PROJECT']);
  const listed = (wanted: string, name: string) =>
    found.frequencies.flatMap(({ kind, position, ...rest }) => (kind === wanted ? { [name]: position, ...rest } : []));
  const [corridors, projects] = [listed('CIRCUIT', 'corridor'), listed('PROJECT', 'project')];
  return { frequencies: { plans: found.plans, corridors, projects }, alternatives };
}

const one = (key: string, year?: number) => ({ key, added: 1, year });

test('frequencies go by the year of the first addition, and a move in time makes no alternative', async () => {
  const { frequencies, alternatives } = await runOf(
    [2030, 2040],
    [
      { circuits: [one('a', 2030), one('a', 2040)], projects: [one('p', 2030)] },
      { circuits: [{ key: 'a', added: 2, year: 2040 }], projects: [one('p', 2030)], shunts: [one('2', 2040)] },
      { circuits: [one('a', 2030), one('a', 2040)], projects: [one('p', 2040), one('q', 2040)] },
      { circuits: [one('b', 2040)], projects: [one('p', 2040)], shunts: [one('2', 2030)] },
    ],
  );
  const inYear = (year: number, plans: number) => ({ year, plans, share: plans / 4 });
  expect(frequencies).toEqual({
    plans: 4,
    corridors: [
      { corridor: 0, plans: 3, share: 0.75, meanAdded: 1.5, years: [inYear(2030, 2), inYear(2040, 1)] },
      { corridor: 1, plans: 1, share: 0.25, meanAdded: 0.25, years: [inYear(2040, 1)] },
    ],
    projects: [
      { project: 0, plans: 4, share: 1, meanAdded: 1, years: [inYear(2030, 2), inYear(2040, 2)] },
      { project: 1, plans: 1, share: 0.25, meanAdded: 0.25, years: [inYear(2040, 1)] },
    ],
  });
  expect(await alternatives(1)).toEqual([1, 3, 4]);
  expect(await alternatives(2)).toEqual([1, 4]);
});

test('projects count in a run without years', async () => {
  const { frequencies, alternatives } = await runOf(
    [],
    [{ projects: [one('p')] }, { projects: [one('p')], shunts: [one('2')] }, { projects: [one('q')] }],
  );
  expect(frequencies).toMatchObject({
    corridors: [],
    projects: [
      { project: 0, plans: 2, years: [] },
      { project: 1, plans: 1, years: [] },
    ],
  });
  expect(await alternatives(2)).toEqual([1, 3]);
});
