import type { Corridor } from './network.js';

/** Circuits that a project adds to a corridor, whatever its `maxAdd`, or retires from it. */
export interface CircuitWork {
  action: 'ADD' | 'RETIRE';
  /** A position in `Network.corridors`. */
  corridor: number;
  count: number;
}

/** New figures for every circuit of a corridor. A null keeps the old one, but a new rating replaces both old ratings. */
export interface Uprate {
  action: 'UPRATE';
  corridor: number;
  ratingMva: number | null;
  emergencyRatingMva: number | null;
  rPu: number | null;
  xPu: number | null;
  bPu: number | null;
}

export interface ShuntWork {
  action: 'SHUNT';
  /** A position in `Network.buses`. */
  bus: number;
  /** At 1 pu; negative for a reactor. */
  mvar: number;
}

/** One thing that a project does. */
export type Work = CircuitWork | Uprate | ShuntWork;

export const WORK_ACTIONS = ['ADD', 'RETIRE', 'UPRATE', 'SHUNT'] as const satisfies Work['action'][];

/** Works that are built together, at most once. */
export interface Project {
  key: string;
  cost: number;
  works: Work[];
  /** Positions in `Network.projects`: those that must be in service by the same year. */
  requires: number[];
  /** At most one project of a group is built. */
  groups: string[];
  earliestYear: number | null;
}

export function makeProject(given: Pick<Project, 'key' | 'cost' | 'works'> & Partial<Project>): Project {
  const { key, cost, works, requires = [], groups = [], earliestYear = null } = given;
  return { key, cost, works, requires, groups, earliestYear };
}

/** An uprate that changes only what is given. */
export function makeUprate(given: Pick<Uprate, 'corridor'> & Partial<Uprate>): Uprate {
  const { corridor, ratingMva = null, emergencyRatingMva = null, rPu = null, xPu = null, bPu = null } = given;
  return { action: 'UPRATE', corridor, ratingMva, emergencyRatingMva, rPu, xPu, bPu };
}

export function uprated(corridor: Corridor, { ratingMva, emergencyRatingMva, rPu, xPu, bPu }: Uprate): Corridor {
  return {
    ...corridor,
    ratingMva: ratingMva ?? corridor.ratingMva,
    emergencyRatingMva: emergencyRatingMva ?? (ratingMva === null ? corridor.emergencyRatingMva : null),
    rPu: rPu ?? corridor.rPu,
    xPu: xPu ?? corridor.xPu,
    bPu: bPu ?? corridor.bPu,
  };
}

/** How many circuits a work adds to its corridor. Negative where it retires them. */
export function circuitChange(work: Work): number {
  return work.action === 'ADD' ? work.count : work.action === 'RETIRE' ? -work.count : 0;
}

/** The project and all that it requires, directly or not. */
export function withPrerequisites(projects: readonly Project[], project: number): number[] {
  const all = new Set([project]);
  for (const one of all) for (const required of projects[one].requires) all.add(required);
  return [...all];
}

/** By project: the others that share a group with it. */
export function rivalsOf(projects: readonly Project[]): number[][] {
  const members = new Map<string, number[]>();
  projects.forEach(({ groups }, project) => {
    for (const group of groups) (members.get(group) ?? members.set(group, []).get(group)!).push(project);
  });
  return projects.map(({ groups }, project) =>
    [...new Set(groups.flatMap((group) => members.get(group)!))].filter((other) => other !== project),
  );
}
