// Small random problems with projects and years, and all their plans, worked out without the code that plans them.
import fc from 'fast-check';
import { addViolations, noViolations } from '../../src/grid/objective.js';
import { emptyPlan } from '../../src/grid/plan.js';
import { checkProjects } from '../../src/grid/project-checks.js';
import { makeProject, makeUprate } from '../../src/grid/projects.js';
import { makeScenario } from '../../src/grid/scenario.js';
import { assessPlan } from '../../src/search/assess.js';
import { grid } from './tiny-grid.js';

export const YEARS = [2030, 2034, 2040];

export const growing = (scales = [0.7, 0.85, 1]) =>
  scales.map((scale, k) => makeScenario({ name: `y${k}`, year: YEARS[k], demandScale: scale, generationScale: scale }));

const KEYS = ['A-B', 'B-C', 'C-D', 'D-A', 'A-C', 'B-D'];

/** A ring of four buses, and two empty diagonals. One corridor may gain a circuit, and the rest is up to projects. */
export function randomProjectGrids(projects: number) {
  const corridor = fc.nat(KEYS.length - 1);
  const project = fc.record({
    kind: fc.constantFrom('add', 'add', 'add', 'reconductor', 'reconductor', 'rebuild', 'divert', 'shunt'),
    on: corridor,
    cost: fc.integer({ min: 1, max: 40 }),
    requires: fc.option(fc.nat(projects - 1), { freq: 2 }),
    group: fc.constantFrom([], [], [], ['site']),
    earliestYear: fc.constantFrom(null, null, null, 2033, 2040),
  });
  const exactly = (item, count: number) => fc.array<any>(item, { minLength: count, maxLength: count });
  return fc
    .record({
      demand: exactly(fc.constantFrom(20, 40, 55, 70), 3),
      lines: exactly(fc.record({ xPu: fc.constantFrom(0.05, 0.1, 0.2), ratingMva: fc.constantFrom(60, 90, 130) }), 6),
      open: corridor,
      drafts: exactly(project, projects),
    })
    .map(({ demand, lines, open, drafts }) => {
      const [B, C, D] = demand.map((pdMw) => ({ pdMw, qdMvar: pdMw / 4, vminPu: 0.93 }));
      const network = grid(
        { A: { pgMw: 100, pmaxMw: 400 }, B, C, D },
        Object.fromEntries(
          KEYS.map((key, k) => [key, { ...lines[k], circuits: Number(k < 4), maxAdd: Number(k === open), cost: 30 }]),
        ),
      );
      network.projects = drafts.map(({ kind, on, cost, requires, group, earliestYear }, k) => {
        const old = on % 4;
        const { ratingMva, xPu } = lines[old];
        const works = {
          add: [{ action: 'ADD', corridor: on, count: 1 }],
          reconductor: [makeUprate({ corridor: old, ratingMva: 1.4 * ratingMva })],
          rebuild: [makeUprate({ corridor: old, ratingMva: 2 * ratingMva, xPu: 0.7 * xPu })],
          divert: [
            { action: 'RETIRE', corridor: old, count: 1 },
            { action: 'ADD', corridor: 4 + (on % 2), count: 1 },
          ],
          shunt: [{ action: 'SHUNT', bus: 1 + (on % 3), mvar: 25 }],
        }[kind];
        const groups = [...group, ...(kind === 'add' || kind === 'shunt' ? [] : [`works ${old}`])];
        const earlier = requires !== null && requires < k && requires % 2 === 0;
        return makeProject({
          key: `${kind} ${k}`,
          cost,
          works,
          requires: earlier ? [requires] : [],
          groups,
          earliestYear,
        });
      });
      return network;
    })
    .filter((network) => checkProjects(network).length === 0);
}

/** The network with these projects and circuits built, as plain data. */
export function builtByHand({ projects, ...network }, built: number[], circuits: number[] = []) {
  const { buses, corridors } = structuredClone(network);
  for (const corridor of circuits) corridors[corridor].circuits++;
  for (const { action, corridor, count, bus, mvar, ratingMva, xPu } of built.flatMap((k) => projects[k].works)) {
    if (action === 'SHUNT') buses[bus].bsMvar += mvar;
    else if (action === 'UPRATE')
      Object.assign(corridors[corridor], { ratingMva, xPu: xPu ?? corridors[corridor].xPu });
    else corridors[corridor].circuits += action === 'ADD' ? count : -count;
  }
  return { ...network, buses, corridors } as any;
}

/** Every plan that the rules allow, with its present value and its violations. */
export async function allPlans(problem) {
  const { network, scenarios, settings } = problem;
  const { projects } = network;
  const open = network.corridors.findIndex(({ maxAdd }) => maxAdd > 0);
  const costs = [...projects.map(({ cost }) => cost), network.corridors[open].cost];
  const judged = new Map();
  async function judge(period: number, when: number[]) {
    const built = [...when.keys()].filter((k) => when[k] <= period);
    const key = `${period} ${built}`;
    if (!judged.has(key)) {
      const ofProjects = built.filter((k) => k < projects.length);
      const plain = builtByHand(network, ofProjects, built.includes(projects.length) ? [open] : []);
      const alone = { ...problem, network: plain, scenarios: [scenarios[period]] };
      judged.set(key, await assessPlan(alone, emptyPlan(plain)));
    }
    return judged.get(key);
  }

  const never = scenarios.length;
  const plans: any[] = [];
  for (let code = 0; code < (never + 1) ** costs.length; code++) {
    const when = costs.map((_, k) => Math.floor(code / (never + 1) ** k) % (never + 1));
    const groups = projects.flatMap(({ groups }, k) => (when[k] < never ? groups : []));
    const keepsRules = projects.every(
      ({ requires, earliestYear }, k) =>
        when[k] === never || (YEARS[when[k]] >= (earliestYear ?? 0) && requires.every((one) => when[one] <= when[k])),
    );
    if (!keepsRules || new Set(groups).size < groups.length) continue;
    const worth = (k: number) => costs[k] / (1 + settings.discountRate) ** (YEARS[when[k]] - YEARS[0]);
    const total = noViolations();
    for (let period = 0; period < never; period++) addViolations(total, await judge(period, when));
    plans.push({ ...total, when, cost: when.reduce((sum, period, k) => sum + (period < never ? worth(k) : 0), 0) });
  }
  return plans;
}
