import { type Grid, layoutRequestOf } from '../../drawing/grid-drawing.js';
import { fetchGrid } from '../queries/networks.js';
import { type Fetched, useFetch } from '../common/use-fetch.js';
import type { Layout, LayoutRequest } from '../../drawing/layout.js';

export interface GridWithLayout extends Grid {
  layout: Layout;
}

/** Networks never change, so moving between the runs of one need not load and lay it out again. */
let last: { id: string; grid: GridWithLayout } | undefined;

export function useGrid(id: string): Fetched<GridWithLayout> {
  return useFetch(id, async () => {
    if (last?.id !== id) {
      const grid = await fetchGrid(id);
      const layout = await layOutInWorker(layoutRequestOf(grid));
      last = { id, grid: { ...grid, layout } };
    }
    return last.grid;
  });
}

function layOutInWorker(request: LayoutRequest): Promise<Layout> {
  const worker = new Worker('assets/layout.js');
  return new Promise<Layout>((resolve, reject) => {
    worker.onmessage = (event) => resolve(event.data);
    worker.onerror = () => reject(new Error('The network could not be laid out.'));
    worker.postMessage(request);
  }).finally(() => worker.terminate());
}
