import { onTestFinished } from 'vitest';
import { startApi } from '../../src/api/server.js';
import type { Config } from '../../src/service/config.js';
import { startWorker } from '../../src/worker/worker.js';
import { apiClient } from './api-client.js';
import { openTestContext } from './database.js';

export type TestApi = Awaited<ReturnType<typeof startTestApi>>;

/** The API on a free port and a new database, with a client. With `workers: 0`, runs stay queued. */
export async function startTestApi(config: Partial<Config> = {}) {
  const context = await openTestContext(config);
  const server = await startApi(context, { host: '127.0.0.1', port: 0 });
  const worker = context.config.workers > 0 ? startWorker(context) : null;
  async function close() {
    await Promise.all([server.close(), worker?.stop()]);
    await context.close();
  }
  return { ...apiClient(server.url), context, close };
}

/** An API without workers, which is closed when the test ends. */
export async function apiFor(config: Partial<Config> = {}) {
  const api = await startTestApi({ workers: 0, ...config });
  onTestFinished(api.close);
  return api;
}

/**
 *   A ---- AC, 60 MW, cost 10 ---- C     A generates 150 MW and C takes it. All reactances are equal, so in DC the
 *    \                            /      direct corridor carries 100 MW and is overloaded by 40. With a second
 *     AB, 100 MW -- B -- BC, 100 MW      circuit it carries 120, which is exactly its capacity.
 */
export const TRIANGLE = [
  {
    name: 'buses.csv',
    text: 'bus,reference,pd_mw,area,latitude,longitude\nA,1,0,west,35,-106\nB,0,0,west,36,-105\nC,0,150,east,35,-104\n',
  },
  { name: 'generators.csv', text: 'generator,bus,pg_mw,pmin_mw,pmax_mw\nG,A,150,0,300\n' },
  {
    name: 'corridors.csv',
    text: [
      'corridor,from_bus,to_bus,x_pu,rating_mva,max_add,cost',
      'AC,A,C,0.1,60,2,10',
      'AB,A,B,0.1,100,1,3',
      'BC,B,C,0.1,100,1,4',
    ].join('\n'),
  },
];
