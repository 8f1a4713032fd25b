import type { Network } from '../grid/network.js';
import type { SimulatorModules } from '../service/simulators.js';
import { loadNetwork } from '../store/networks/networks.js';
import type { Database } from '../store/postgres/database.js';

/** What a task works with. Its thread reads and writes networks itself, since merely handing one over takes long. */
export class TaskContext {
  private latest?: { id: number; network: Network };

  constructor(
    readonly database: Database,
    readonly simulators: SimulatorModules,
  ) {}

  /** The network with this id, which must exist. Tasks tend to come in a row for one, so the last is kept. */
  async network(id: number): Promise<Network> {
    if (this.latest?.id !== id) this.latest = { id, network: await loadNetwork(this.database, id) };
    return this.latest.network;
  }
}
