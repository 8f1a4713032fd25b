// Tables 1 to 3 of Bent, Berscheid and Toole (2010): CLASSIC on rts24 with δ = 5 and α = β = 2.
import { isFeasible } from '../src/grid/objective.js';
import { HEURISTICS } from '../src/grid/settings.js';
import type { Solution } from '../src/grid/solution.js';
import { optimize } from '../src/search/optimize.js';
import type { SearchResult } from '../src/search/problem.js';
import { loadProblem, planFrom, ROMERO_PLANS } from './problems.js';
import { table } from './table.js';

const RTS24 = 'examples/rts24';

/** The paper's rows: the starting cost, then for MU, FD, AP and APA: η and nodes at first and at last, and the added cost. */
// prettier-ignore
const PAPER = [
  { scenario: 'G1', cost: 438, first: [81.38, 1045, 38.15, 5408, 42, 3830, 12.25, 12006], last: [54.25, 1189, 0, 6964, 14.7, 4010, 0, 13665], added: [634, 1061, 984, 1079] },
  { scenario: 'G3', cost: 218, first: [124.07, 535, 96.6, 1767, 68.6, 1254, 119, 247], last: [124.07, 655, 19.78, 2709, 33.25, 1756, 107.45, 553], added: [413, 1138, 923, 566] },
  { scenario: 'G1', cost: 454, first: [81.9, 520, 54.6, 3747, 37.1, 3118, 54.25, 1088], last: [81.9, 554, 1.4, 4674, 4.2, 6956, 30.97, 1379], added: [459, 1037, 1454, 1006] },
  { scenario: 'G2', cost: 451, first: [127.75, 640, 78.05, 2272, 94.15, 1485, 45.85, 18327], last: [127.75, 738, 33.08, 4296, 42.88, 5202, 0, 20547], added: [335, 1059, 1391, 1627] },
  { scenario: 'G3', cost: 292, first: [113.4, 1638, 68.25, 4783, 68.25, 4109, 32.02, 25936], last: [12.95, 4559, 12.6, 5254, 58.1, 4216, 26.95, 26010], added: [1437, 1016, 696, 805] },
  { scenario: 'G4', cost: 376, first: [125.65, 184, 92.05, 723, 72.1, 1476, 84, 2052], last: [125.65, 246, 39.72, 1832, 36.4, 5167, 33.78, 2695], added: [491, 837, 1457, 949] },
];

/** The first two rows start from Romero's plans. The DC optima stand in for Fang and Hill's, which were not to be had. */
async function startOf(index: number, scenario: string) {
  const exact = await loadProblem(RTS24, [scenario], { strategy: 'EXACT' });
  return index < 2 ? planFrom(exact, ROMERO_PLANS[scenario]) : (await optimize(exact)).best!.plan;
}

const rows: { startCost: number; first: SearchResult[]; last: SearchResult[] }[] = [];
for (const [index, { scenario }] of PAPER.entries()) {
  const startFrom = await startOf(index, scenario);
  const row: (typeof rows)[number] = { startCost: 0, first: [], last: [] };
  for (const heuristic of HEURISTICS) {
    const problem = await loadProblem(RTS24, [scenario], { strategy: 'CLASSIC', heuristic });
    let inFirstTree = 0;
    const onSolution = ({ sequence, restart, cost }: Solution) => {
      if (sequence === 1) row.startCost = cost;
      if (restart === 0) inFirstTree = sequence;
    };
    row.last.push(await optimize(problem, { startFrom, onSolution }));
    const settings = { ...problem.settings, maxEvaluations: inFirstTree };
    row.first.push(await optimize({ ...problem, settings }, { startFrom }));
  }
  rows.push(row);
}

const number = (value: number) => value.toLocaleString('en-US', { maximumFractionDigits: 1 });
function print(title: string, cell: (index: number, heuristic: number) => string) {
  console.log(`\n${title}`);
  const row = table('Start', 'MU', 'FD', 'AP', 'APA');
  PAPER.forEach(({ scenario, cost }, index) => {
    row(`${scenario}, ${rows[index].startCost} (${cost})`, ...HEURISTICS.map((_, k) => cell(index, k)));
  });
}
const progress = (stage: 'first' | 'last') => (index: number, k: number) => {
  const { best, nodes } = rows[index][stage][k];
  const [overload, paperNodes] = PAPER[index][stage].slice(2 * k);
  return `${number(best!.overloadMva)} / ${number(nodes)} (${number(overload)} / ${number(paperNodes)})`;
};
print(
  "Table 1: overload in MVA / nodes, after the first tree. The paper's figures are in brackets.",
  progress('first'),
);
print('Table 2: the same after the last restart.', progress('last'));
print('Table 3: the cost added to the start. A star marks a plan of ours that is not feasible.', (index, k) => {
  const best = rows[index].last[k].best!;
  return `${number(best.cost - rows[index].startCost)}${isFeasible(best) ? '' : '\\*'} (${number(PAPER[index].added[k])})`;
});
