import { decisionsOf } from './decisions.js';
import type { Network } from './network.js';
import { builtBy, type Plan } from './plan.js';
import { circuitChange, type Project, rivalsOf, uprated, withPrerequisites } from './projects.js';

/**
 * The network as data once the plan is built up to a period, the last by default, for an export. What was built is no
 * longer a candidate, nor is a project that it rules out.
 */
export function applyPlan(network: Network, plan: Plan, period = Infinity): Network {
  const corridors = network.corridors.map((corridor) => ({ ...corridor }));
  const buses = network.buses.map((bus) => ({ ...bus }));
  const decisions = decisionsOf(network);
  const projects = new Set<number>();
  builtBy(plan, decisions.length, period).forEach((added, decision) => {
    const { effect } = decisions[decision];
    if ('corridor' in effect) {
      corridors[effect.corridor].circuits += added;
      corridors[effect.corridor].maxAdd -= added;
    } else if ('bus' in effect) {
      buses[effect.bus].bsMvar += added * effect.mvar;
      buses[effect.bus].shuntMaxAdd -= added;
    } else if (added > 0) projects.add(effect.project);
  });
  if (!network.projects) return { ...network, corridors, buses };

  for (const work of [...projects].flatMap((project) => network.projects![project].works)) {
    if (work.action === 'SHUNT') buses[work.bus].bsMvar += work.mvar;
    else if (work.action === 'UPRATE') corridors[work.corridor] = uprated(corridors[work.corridor], work);
    else corridors[work.corridor].circuits += circuitChange(work);
  }
  return { ...network, corridors, buses, projects: stillOpen(network.projects, projects) };
}

function stillOpen(projects: Project[], built: Set<number>): Project[] {
  const rivals = rivalsOf(projects);
  const ruledOut = (project: number): boolean => rivals[project].some((rival) => built.has(rival));
  const open = [...projects.keys()].filter((k) => !built.has(k) && !withPrerequisites(projects, k).some(ruledOut));
  const positions = new Map(open.map((project, position) => [project, position]));
  return open.map((k) => ({
    ...projects[k],
    requires: projects[k].requires.flatMap((one) => positions.get(one) ?? []),
  }));
}
