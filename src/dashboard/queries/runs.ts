import { type Connection, type Operation, PAGE_INFO } from './client.js';

export const RUN_STATUSES = ['QUEUED', 'RUNNING', 'COMPLETED', 'CANCELLED', 'FAILED'] as const;

export interface Named {
  id: string;
  name: string;
}

export interface Score {
  id: string;
  sequence: number;
  converged: boolean;
  feasible: boolean;
  cost: number;
  overloadMva: number | null;
  voltageViolationPu: number | null;
  unservedMw: number | null;
}

export interface Criteria {
  contingencies: string[];
  balance: string;
  maxLostLoadMw: number | null;
  emergencyVminPu: number;
  emergencyVmaxPu: number;
  maxVoltageDropPu: number | null;
  waivers: string[];
  outageMinKv: number | null;
  outageMaxKv: number | null;
  outageAreas: string[] | null;
  monitorMinKv: number | null;
  monitorMaxKv: number | null;
  monitorAreas: string[] | null;
  tolerateExisting: string | null;
}

export interface Settings {
  simulator: string;
  strategy: string;
  heuristic: string;
  criteria: Criteria | null;
  security: string;
  outages: string[] | null;
  emergencyRatingFactor: number;
  seed: number;
}

export interface Run {
  id: string;
  name: string | null;
  status: (typeof RUN_STATUSES)[number];
  stopReason: string | null;
  error: string | null;
  createdAt: string;
  elapsedSeconds: number;
  evaluations: number;
  network: Named;
  scenarios: Named[];
  settings: Settings;
  best: Score | null;
}

export interface RunWithHistory extends Run {
  dcLowerBound: number | null;
  resumedFromBest: string | null;
  convergence: { improvements: Score[]; restarts: { sequence: number }[] };
}

export interface UserError {
  message: string;
  file: string | null;
  row: number | null;
  column: string | null;
}

export const USER_ERRORS = 'userErrors { message file row column }';
const SCORE = 'id sequence converged feasible cost overloadMva voltageViolationPu unservedMw';
const SETTINGS = `simulator strategy heuristic security outages emergencyRatingFactor seed
  criteria {
    contingencies balance maxLostLoadMw emergencyVminPu emergencyVmaxPu maxVoltageDropPu waivers
    outageMinKv outageMaxKv outageAreas monitorMinKv monitorMaxKv monitorAreas tolerateExisting
  }`;
const RUN_FIELDS = `id name status stopReason error createdAt elapsedSeconds evaluations
  network { id name } scenarios { id name } settings { ${SETTINGS} } best { ${SCORE} }`;

export const RUNS: Operation<{ runs: Connection<Run> & { totalCount: number } }> = `
  query ($after: String, $filter: RunFilter, $orderBy: RunOrder) {
    runs(first: 25, after: $after, filter: $filter, orderBy: $orderBy) { totalCount nodes { ${RUN_FIELDS} } ${PAGE_INFO} }
  }`;

export const RUN: Operation<{ run: RunWithHistory | null }> = `
  query ($id: ID!) {
    run(id: $id) {
      ${RUN_FIELDS} dcLowerBound resumedFromBest
      convergence(maxPoints: 400) { improvements { ${SCORE} } restarts { sequence } }
    }
  }`;

export const RUN_PROGRESS = 'subscription ($id: ID!) { runProgress(runId: $id) { cursor } }';
export const RUN_STATUS_CHANGED = 'subscription { runStatusChanged { id } }';

export const RUN_START: Operation<{ runStart: { run: { id: string } | null; userErrors: UserError[] } }> = `
  mutation ($input: RunStartInput!) { runStart(input: $input) { run { id } ${USER_ERRORS} } }`;

export const RUN_CANCEL: Operation<{ runCancel: { userErrors: UserError[] } }> = `
  mutation ($id: ID!) { runCancel(id: $id) { ${USER_ERRORS} } }`;

export const VIEWER: Operation<{ viewer: { name: string | null; role: string } }> = '{ viewer { name role } }';

export function hasEnded({ status }: Run): boolean {
  return status !== 'QUEUED' && status !== 'RUNNING';
}
