import { type AdditionsInput, planOf } from '../grid/additions.js';
import { decisionCount } from '../grid/decisions.js';
import { type Fault, InputError } from '../grid/fault.js';
import type { Network } from '../grid/network.js';
import type { Scenario as WholeScenario } from '../grid/scenario.js';
import { isEconomic, resolveSettings, type Settings, type SettingsInput } from '../grid/settings.js';
import { rulesAndStart } from '../grid/starting-plan.js';
import { periodCount, yearsOf } from '../grid/years.js';
import { checkModelSize } from '../search/exact/model-size.js';
import type { Context } from '../service/context.js';
import { checkText, isId, refusal } from '../service/input-checks.js';
import { checkSimulator } from '../service/simulators.js';
import { MAX_THREADS } from '../service/threads.js';
import type { Scenario } from '../store/generated/index.js';
import { networkSizes, type NetworkSize } from '../store/networks/network-sizes.js';
import { loadScenarios } from '../store/networks/scenarios.js';
import type { NewRun } from '../store/runs/new-runs.js';
import { encodePlan, MAX_VARIABLES } from '../store/solutions/plan-code.js';
import { recentNetwork } from './recent-network.js';

const MAX_LABELS = 50;
const MAX_SCENARIOS = 1000;
const NO_ELEMENTS: Network = { buses: [], generators: [], corridors: [] };

/** What a caller asks for, when starting a run or a study. */
export interface RunRequest {
  scenarioIds: readonly number[];
  name?: string | null;
  labels?: readonly string[] | null;
  settings?: SettingsInput | null;
  startFrom?: AdditionsInput | null;
  /** The years of the run that `startFrom` came from. It may name them, as it may those of the network's scenarios. */
  startYears?: readonly number[];
  /** The most threads for a run. It changes no result, so it is no setting. */
  threads?: number | null;
  idempotencyKey?: string | null;
  /** The name of the caller's API key. */
  startedBy?: string | null;
}

/** Checks a request against its network, and gathers every fault so that they can be reported at once. */
export class RequestCheck {
  private readonly faults = new Map<string, Fault>();

  private constructor(
    private readonly context: Context,
    private readonly request: RunRequest,
    private readonly size: NetworkSize,
    /** Empty unless the request needs its elements. */
    readonly network: Network,
    /** All the network's. */
    private readonly scenarios: Pick<Scenario, 'id' | 'year'>[],
    /** The request's, by id. Only EXACT needs them. */
    private readonly wholeScenarios: Map<number, WholeScenario>,
  ) {}

  /** Throws at once if the scenarios are at fault, since nothing else can be checked without their network. */
  static async of(context: Context, request: RunRequest): Promise<RequestCheck> {
    const { database } = context;
    const networkId = await networkOfScenarios(context, request.scenarioIds);
    const [size] = await networkSizes(database, [networkId]);
    const scenarios = await database.prisma.scenario.findMany({
      where: { networkId },
      select: { id: true, year: true },
    });
    // A large network is slow to load, and only projects, named elements, moving controls, the units' costs and EXACT need it.
    const { outages, criteria, controls, committed, ruledOut, dispatch, strategy } = request.settings ?? {};
    const isExact = strategy === 'EXACT';
    const namesElements = request.startFrom || outages || criteria || committed || ruledOut;
    const needsElements =
      namesElements || isExact || size.projects > 0 || (controls && controls !== 'OFF') || isEconomic({ dispatch });
    const network = needsElements ? await recentNetwork(context, networkId) : NO_ELEMENTS;
    const whole = isExact ? await loadScenarios(database, request.scenarioIds) : [];
    return new RequestCheck(
      context,
      request,
      size,
      network,
      scenarios,
      new Map(whole.map((one, k) => [request.scenarioIds[k], one])),
    );
  }

  /** The request's settings with `changes`. `fieldOf` gives the path to blame for a setting. Null if any is at fault. */
  settings(changes: SettingsInput = {}, fieldOf = (path: string[]) => ['settings', ...path]): Settings | null {
    const input = { ...this.request.settings, ...changes };
    const { simulator } = input;
    if (simulator != null) this.gather(() => checkSimulator(simulator, this.context.config.simulators));
    return this.gather(() => resolveSettings(this.network, input), fieldOf);
  }

  /**
   * A run, but for its settings, for each list of the request's scenarios. `settings` must allow its starting plan, if
   * they are given. Throws an `InputError` with every fault found so far.
   */
  finish(problems: (readonly number[])[], settings: Settings | null): Omit<NewRun, 'settings'>[] {
    const { name, labels, startedBy, threads } = this.request;
    this.gather(() => checkDescription(this.request));
    this.gather(() => checkWhole(threads, 'threads', MAX_THREADS));
    const runs = problems.map((scenarioIds) => ({
      networkId: this.size.id,
      name: name ?? null,
      labels: [...new Set(labels)],
      startedBy: startedBy ?? null,
      threads,
      scenarioIds,
      ...this.start(scenarioIds, settings),
    }));
    if (this.faults.size > 0) throw new InputError([...this.faults.values()]);
    return runs;
  }

  /** The years of a run for these scenarios, and its starting plan in them. */
  private start(scenarioIds: readonly number[], settings: Settings | null): Pick<NewRun, 'years' | 'startPlan'> {
    const scenarios = this.scenarios.filter(({ id }) => scenarioIds.includes(id));
    const years = yearsOf(scenarios);
    const { network, request } = this;
    if (decisionCount(this.size) * periodCount(years) > MAX_VARIABLES) {
      const most = Math.floor(MAX_VARIABLES / decisionCount(this.size));
      throw refusal(
        `The scenarios have ${years.length} years, but this network is too large for more than ${most}.`,
        'scenarioIds',
      );
    }
    const otherYears = [...yearsOf(this.scenarios), ...(request.startYears ?? [])];
    const plan = this.gather(
      () => (request.startFrom ? planOf(network, request.startFrom, years, otherYears) : undefined),
      (path) => ['startFrom', ...path],
    );
    const allowed =
      settings && plan !== null && this.gather(() => rulesAndStart({ network, scenarios, settings }, plan));
    if (allowed && settings.strategy === 'EXACT') {
      const whole = scenarioIds.map((id) => this.wholeScenarios.get(id)!);
      this.gather(() => checkModelSize({ network, scenarios: whole, settings }, allowed.rules));
    }
    return { years, startPlan: plan ? encodePlan(plan) : null };
  }

  private gather<T>(check: () => T, fieldOf = (path: string[]) => path): T | null {
    try {
      return check();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      for (const { message, field } of error.faults) {
        this.faults.set(`${fieldOf(field)} ${message}`, { message, field: fieldOf(field) });
      }
      return null;
    }
  }
}

/** Throws an `InputError` for a name, label or idempotency key that cannot be stored. */
export function checkDescription({ name, labels, idempotencyKey }: Omit<RunRequest, 'scenarioIds'>): void {
  checkText(name, 'name');
  checkText(idempotencyKey, 'idempotencyKey');
  if (labels && labels.length > MAX_LABELS) throw refusal(`A run may have ${MAX_LABELS} labels.`, 'labels');
  labels?.forEach((label, index) => checkText(label, 'labels', String(index)));
}

export function checkWhole(value: number | null | undefined, field: string, most: number): void {
  if (value == null || (Number.isInteger(value) && value >= 1 && value <= most)) return;
  throw refusal(`${field} must be a whole number from 1 to ${most}, not ${value}.`, field);
}

async function networkOfScenarios({ database }: Context, ids: readonly number[]): Promise<number> {
  if (ids.length === 0 || ids.length > MAX_SCENARIOS) {
    throw refusal(`Give 1 to ${MAX_SCENARIOS} scenarios, not ${ids.length}.`, 'scenarioIds');
  }
  const found = await database.prisma.scenario.findMany({ where: { id: { in: ids.filter(isId) } } });
  const networkIds = ids.map((id) => found.find((scenario) => scenario.id === id)?.networkId);
  const networkId = networkIds.find((id) => id !== undefined);
  const faults = ids.flatMap((id, index) => {
    const fault = (message: string): Fault => ({ message, field: ['scenarioIds', String(index)] });
    if (networkIds[index] === undefined) return fault(`There is no scenario ${id}.`);
    if (networkIds[index] !== networkId) return fault(`Scenario ${id} is of another network than the first.`);
    return ids.indexOf(id) < index ? fault(`Scenario ${id} is given twice.`) : [];
  });
  if (faults.length > 0) throw new InputError(faults);
  return networkId!;
}
