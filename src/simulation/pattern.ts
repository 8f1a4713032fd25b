import { isUsable, type Network } from '../grid/network.js';

/** Power grids need a few hundred updates a bus at most. Far beyond that, the list would not fit in memory. */
const MAX_UPDATES = 200_000_000;

/**
 * The structure of the LU factors of any matrix on a network's graph, with all corridors in it, built or not.
 * Adding a circuit then changes values, never structure.
 *
 * Buses are numbered by `rank`, their place in the elimination order. A pair is an entry (row, column) of L below the
 * diagonal together with its mirror in U. Pairs are sorted by column, then row.
 */
export interface SparsityPattern {
  rank: Int32Array;
  /** The first pair of each column, and one more entry for the end. */
  columnStart: Int32Array;
  pairRow: Int32Array;
  pairColumn: Int32Array;
  /** The pair of each corridor, or -1 if it is unusable. */
  corridorPair: Int32Array;
  /** For each column, for each two of its pairs p < q in turn: the pair (row of q, row of p) that they update. */
  updates: Int32Array;
}

export function analysePattern(network: Network): SparsityPattern {
  const { rank, columns } = eliminate(network);
  const columnStart = new Int32Array(rank.length + 1);
  columns.forEach((rows, column) => (columnStart[column + 1] = columnStart[column] + rows.length));
  const pairRow = new Int32Array(columnStart[rank.length]);
  const pairColumn = new Int32Array(pairRow.length);
  columns.forEach((buses, column) => {
    pairRow.set(Int32Array.from(buses, (bus) => rank[bus]).sort(), columnStart[column]);
    pairColumn.fill(column, columnStart[column], columnStart[column + 1]);
  });

  const updates = new Int32Array(columns.reduce((sum, rows) => sum + (rows.length * (rows.length - 1)) / 2, 0));
  let used = 0;
  for (let p = 0; p < pairRow.length; p++) {
    let target = columnStart[pairRow[p]];
    for (let q = p + 1; q < columnStart[pairColumn[p] + 1]; q++) {
      while (pairRow[target] !== pairRow[q]) target++;
      updates[used++] = target;
    }
  }

  const corridorPair = Int32Array.from(network.corridors, (corridor) => {
    if (!isUsable(network, corridor)) return -1;
    const ends = [rank[corridor.fromBus], rank[corridor.toBus]];
    return pairRow.indexOf(Math.max(...ends), columnStart[Math.min(...ends)]);
  });
  return { rank, columnStart, pairRow, pairColumn, corridorPair, updates };
}

/** Minimum-degree ordering. Each column lists the neighbours that its bus had left when it was eliminated. */
function eliminate(network: Network): { rank: Int32Array; columns: number[][] } {
  const neighbours = network.buses.map(() => new Set<number>());
  for (const corridor of network.corridors) {
    if (!isUsable(network, corridor)) continue;
    if (corridor.fromBus === corridor.toBus) throw new Error(`Corridor "${corridor.key}" joins a bus to itself.`);
    neighbours[corridor.fromBus].add(corridor.toBus);
    neighbours[corridor.toBus].add(corridor.fromBus);
  }

  // A bus is queued again whenever its degree may have changed; outdated entries are skipped.
  const queues: ({ buses: number[]; next: number } | undefined)[] = [];
  let degree = 0;
  const enqueue = (bus: number): void => {
    (queues[neighbours[bus].size] ??= { buses: [], next: 0 }).buses.push(bus);
    degree = Math.min(degree, neighbours[bus].size);
  };
  neighbours.forEach((_, bus) => enqueue(bus));

  const rank = new Int32Array(neighbours.length).fill(-1);
  const columns: number[][] = [];
  let updates = 0;
  while (columns.length < rank.length) {
    const queue = queues[degree];
    if (!queue || queue.next === queue.buses.length) {
      degree++;
      continue;
    }
    const bus = queue.buses[queue.next++];
    if (rank[bus] >= 0 || neighbours[bus].size !== degree) continue;
    updates += (degree * (degree - 1)) / 2;
    if (updates > MAX_UPDATES) throw new Error('The network, with its candidates, is too densely meshed to solve.');
    const rest = [...neighbours[bus]];
    rank[bus] = columns.push(rest) - 1;
    for (const neighbour of rest) {
      neighbours[neighbour].delete(bus);
      for (const other of rest) if (other !== neighbour) neighbours[neighbour].add(other);
      enqueue(neighbour);
    }
  }
  return { rank, columns };
}
