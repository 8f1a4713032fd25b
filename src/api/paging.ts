import type { Page, PageRequest } from '../store/history/keyset.js';
import { Refusal } from './refusal.js';

export interface PageArguments {
  first?: number | null;
  after?: string | null;
}

/** What each connection type is resolved from. Its parts are functions, so that only those asked for are fetched. */
export interface Connection<Node> {
  nodes: () => Promise<Node[]>;
  pageInfo: () => Promise<Omit<Page<Node>, 'nodes'>>;
  totalCount: () => Promise<number>;
}

export interface PageSizes {
  usual: number;
  most: number;
}

/** For networks, scenarios, studies, runs, solutions and cases. */
export const RECORD_PAGES: PageSizes = { usual: 100, most: 1000 };

/** For what there is one of for each bus, generator or corridor, and for the points of a curve. */
export const ELEMENT_PAGES: PageSizes = { usual: 1000, most: 10_000 };

/** The value of a numeric argument. Refuses one that is out of range. */
export function requireInRange(name: string, value: number, least: number, most: number): number {
  if (value >= least && value <= most) return value;
  throw new Refusal('BAD_USER_INPUT', `${name} must be from ${least} to ${most}, not ${value}.`);
}

function pageSize({ first }: PageArguments, sizes: PageSizes): number {
  return requireInRange('first', first ?? sizes.usual, 0, sizes.most);
}

/** The page of runs or solutions that a field's arguments ask for. */
export function pageRequest(request: PageArguments): PageRequest {
  return { first: pageSize(request, RECORD_PAGES), after: request.after };
}

export function connection<Node>(
  fetchPage: () => Promise<Page<Node>>,
  count: () => Promise<number> | number,
): Connection<Node> {
  let page: Promise<Page<Node>> | undefined;
  let total: Promise<number> | undefined;
  return {
    nodes: async () => (await (page ??= fetchPage())).nodes,
    pageInfo: () => (page ??= fetchPage()),
    totalCount: () => (total ??= Promise.resolve(count())),
  };
}

/** The whole number that a cursor of this module holds. */
function cursorNumber(after: string | null | undefined): number | null {
  if (after == null) return null;
  if (/^\d{1,9}$/.test(after)) return Number(after);
  throw new Refusal('BAD_USER_INPUT', 'after is not a cursor of this list.');
}

/** Pages a list that never changes but at its end, so that a position in it can be the cursor. */
export function byPosition<Node>(
  request: PageArguments,
  sizes: PageSizes,
  length: number,
  slice: (start: number, end: number) => Promise<Node[]> | Node[],
): Connection<Node> {
  const start = Math.min(cursorNumber(request.after) ?? 0, length);
  const end = Math.min(start + pageSize(request, sizes), length);
  const endCursor = end > start ? String(end) : null;
  return connection(
    async () => ({ nodes: await slice(start, end), hasNextPage: end < length, endCursor }),
    () => length,
  );
}

export function pageOfList<Node>(request: PageArguments, sizes: PageSizes, list: readonly Node[]): Connection<Node> {
  return byPosition(request, sizes, list.length, (start, end) => list.slice(start, end));
}

/** Pages records from the highest id down. `fetch` gives the first `take` of those whose id is below `before`. */
export function newestFirst<Node extends { id: number }>(
  request: PageArguments,
  fetch: (before: number | undefined, take: number) => Promise<Node[]>,
  count: () => Promise<number> | number,
): Connection<Node> {
  const size = pageSize(request, RECORD_PAGES);
  const before = cursorNumber(request.after) ?? undefined;
  return connection(async () => {
    const found = await fetch(before, size + 1);
    const nodes = found.slice(0, size);
    return { nodes, hasNextPage: found.length > size, endCursor: nodes.at(-1)?.id.toString() ?? null };
  }, count);
}
