// A 500-bus problem with several hundred projects over three years, made from carolina500 as gmlc73 is from RTS-GMLC.
import { type Corridor, makeCorridor } from '../src/grid/network.js';
import { emptyPlan } from '../src/grid/plan.js';
import { makeProject, makeUprate, type Project } from '../src/grid/projects.js';
import { makeScenario } from '../src/grid/scenario.js';
import type { SettingsInput } from '../src/grid/settings.js';
import { solveCase } from '../src/search/flows.js';
import type { Problem } from '../src/search/problem.js';
import { loadBenchmark } from './problems.js';

const DEMAND = { 2030: 1.05, 2035: 1.15, 2040: 1.25 };
/** The most loaded lines may be reconductored or rebuilt, and the first of them get a short cut past their to bus. */
const [UPRATED, CUT_SHORT] = [200, 90];

export async function loadCarolinaProjects(more: SettingsInput = {}): Promise<Problem> {
  const given = await loadBenchmark('carolina500', { discountRate: 0.07, ...more });
  const corridors = [...given.network.corridors];
  const flows = await solveCase(given, emptyPlan(given.network), { scenario: 0, outage: -1 });
  const lines = [...corridors.keys()]
    .filter((k) => corridors[k].lengthKm !== null)
    .sort((a, b) => flows.corridors[b].loading! - flows.corridors[a].loading!);

  const projects = lines.slice(0, UPRATED).flatMap((k) => upratesOf(corridors[k], k));
  for (const k of lines.slice(0, CUT_SHORT)) {
    const first = corridors[k];
    const ends = ({ fromBus, toBus }: Corridor) => [fromBus, toBus];
    const second = lines.map((one) => corridors[one]).find((one) => one !== first && ends(one).includes(first.toBus));
    const toBus = second && second.fromBus + second.toBus - first.toBus;
    const joined = (one: Corridor) => ends(one).includes(first.fromBus) && ends(one).includes(toBus!);
    if (!second || corridors.some(joined)) continue;
    const [rPu, xPu, bPu, cost] = (['rPu', 'xPu', 'bPu', 'cost'] as const).map((f) => 0.7 * (first[f] + second[f]));
    const key = [first.fromBus, toBus!].map((bus) => given.network.buses[bus].key).join('-');
    const corridor = corridors.length;
    corridors.push(makeCorridor({ ...first, key, toBus: toBus!, rPu, xPu, bPu, circuits: 0, maxAdd: 0 }));
    const works = [{ action: 'ADD' as const, corridor, count: 1 }];
    if (corridor % 3 === 0) {
      const bundle = [{ action: 'RETIRE' as const, corridor: k, count: 1 }, ...works];
      projects.push(
        makeProject({ key: `Divert ${first.key}`, cost: 1 + 0.4 * cost, works: bundle, groups: [first.key] }),
      );
    } else {
      const requires = [projects.length];
      projects.push(makeProject({ key: `New line ${key}`, cost, works, earliestYear: 2035 }));
      projects.push(makeProject({ key: `Second circuit ${key}`, cost: cost / 4, works, requires }));
    }
  }
  const scenarios = Object.entries(DEMAND).map(([name, demandScale]) =>
    makeScenario({ name, year: +name, demandScale }),
  );
  return { ...given, network: { ...given.network, corridors, projects }, scenarios };
}

function upratesOf({ key, cost, ratingMva, emergencyRatingMva, rPu, xPu }: Corridor, corridor: number): Project[] {
  const rated = (factor: number) => ({
    corridor,
    ratingMva: factor * ratingMva!,
    emergencyRatingMva: factor * emergencyRatingMva!,
  });
  const reconductor = makeUprate({ ...rated(1.3), rPu: 0.85 * rPu });
  const rebuild = makeUprate({ ...rated(2), rPu: 0.5 * rPu, xPu: 0.8 * xPu });
  return [
    makeProject({ key: `Reconductor ${key}`, cost: 0.3 * cost, works: [reconductor], groups: [key] }),
    makeProject({ key: `Rebuild ${key}`, cost: 0.6 * cost, works: [rebuild], groups: [key], earliestYear: 2035 }),
  ];
}
