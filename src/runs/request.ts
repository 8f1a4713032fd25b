import { type Fault, InputError } from '../grid/fault.js';
import type { Network } from '../grid/network.js';
import { planOf } from '../grid/additions.js';
import { resolveSettings, type Settings, type SettingsInput } from '../grid/settings.js';
import type { Context } from '../service/context.js';
import { checkText, isId, refusal } from '../service/input-checks.js';
import { checkSimulator } from '../service/simulators.js';
import { loadNetwork } from '../store/networks/networks.js';
import type { NewRun } from '../store/runs/new-runs.js';
import { encodePlan } from '../store/solutions/plan-code.js';

const MAX_LABELS = 50;
const MAX_SCENARIOS = 1000;
const NO_ELEMENTS: Network = { buses: [], generators: [], corridors: [] };

/** What a caller asks for, when starting a run or a study. */
export interface RunRequest {
  scenarioIds: readonly number[];
  name?: string | null;
  labels?: readonly string[] | null;
  settings?: SettingsInput | null;
  startFrom?: Parameters<typeof planOf>[1] | null;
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
    private readonly networkId: number,
    private readonly network: Network,
  ) {}

  /** Throws at once if the scenarios are at fault, since nothing else can be checked without their network. */
  static async of(context: Context, request: RunRequest): Promise<RequestCheck> {
    const networkId = await networkOfScenarios(context, request.scenarioIds);
    // A large network is slow to load, and only a request that names its elements or moves its controls needs it.
    const { outages, criteria, controls, committed, ruledOut } = request.settings ?? {};
    const needsElements =
      request.startFrom || outages || criteria || committed || ruledOut || (controls && controls !== 'OFF');
    const network = needsElements ? await loadNetwork(context.database, networkId) : NO_ELEMENTS;
    return new RequestCheck(context, request, networkId, network);
  }

  /** The request's settings with `changes`. `fieldOf` gives the path to blame for a setting. Null if any is at fault. */
  settings(changes: SettingsInput = {}, fieldOf = (path: string[]) => ['settings', ...path]): Settings | null {
    const input = { ...this.request.settings, ...changes };
    const { simulator } = input;
    if (simulator != null) this.gather(() => checkSimulator(simulator, this.context.config.simulators));
    return this.gather(() => resolveSettings(this.network, input), fieldOf);
  }

  /** What all the request's runs have in common. Throws an `InputError` with every fault found so far. */
  finish(): Omit<NewRun, 'scenarioIds' | 'settings'> {
    const { name, labels, startFrom, startedBy } = this.request;
    this.gather(() => checkDescription(this.request));
    const plan = this.gather(
      () => startFrom && planOf(this.network, startFrom),
      (path) => ['startFrom', ...path],
    );
    if (this.faults.size > 0) throw new InputError([...this.faults.values()]);
    return {
      networkId: this.networkId,
      name: name ?? null,
      labels: [...new Set(labels)],
      startedBy: startedBy ?? null,
      startPlan: plan ? encodePlan(plan) : null,
    };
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
