import { type Page, pageIn, type PageRequest, type Window, windowOf } from '../store/history/keyset.js';
import { Refusal } from './refusal.js';

export type PageArguments = PageRequest;

/** What each connection type is resolved from. Its parts are functions, so that only those asked for are fetched. */
export interface Connection<Node> {
  nodes: () => Promise<Node[]>;
  edges: () => Promise<{ cursor: string; node: Node }[]>;
  pageInfo: () => Promise<Omit<Page<Node>, 'nodes' | 'cursors'>>;
  totalCount: () => Promise<number>;
  /** Only pages of runs and solutions are asked this. */
  mixesProblems: () => Promise<boolean>;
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

/** The page that a field's arguments ask for. Without a size, `before` alone asks for the page that ends there. */
export function pageRequest({ first, last, after, before }: PageArguments, sizes = RECORD_PAGES): PageRequest {
  if (first != null && last != null) throw new Refusal('BAD_USER_INPUT', 'Give first or last, not both.');
  const end = last != null || (first == null && before != null && after == null) ? 'last' : 'first';
  return { [end]: requireInRange(end, first ?? last ?? sizes.usual, 0, sizes.most), after, before };
}

export function connection<Node>(
  fetchPage: () => Promise<Page<Node>>,
  count: () => Promise<number> | number,
  countProblems: () => Promise<number> | number = () => 1,
): Connection<Node> {
  const page = once(fetchPage);
  return {
    nodes: async () => (await page()).nodes,
    edges: () => page().then(({ nodes, cursors }) => nodes.map((node, k) => ({ node, cursor: cursors[k] }))),
    pageInfo: page,
    totalCount: once(count),
    mixesProblems: once(async () => (await countProblems()) > 1),
  };
}

function once<Result>(work: () => Promise<Result> | Result): () => Promise<Result> {
  let result: Promise<Result> | undefined;
  return () => (result ??= Promise.resolve(work()));
}

/** A cursor of this module is a whole number. */
function numberWindow(request: PageArguments, sizes: PageSizes): Window<number> {
  const numberOf = (cursor: string): number | null => (/^\d{1,9}$/.test(cursor) ? Number(cursor) : null);
  return windowOf(pageRequest(request, sizes), numberOf, 'this list');
}

/** Pages a list that never changes but at its end, so that a place in it, from 1, can be the cursor. */
export function byPosition<Node>(
  request: PageArguments,
  sizes: PageSizes,
  length: number,
  slice: (start: number, end: number) => Promise<Node[]> | Node[],
): Connection<Node> {
  const window = numberWindow(request, sizes);
  const { size, backward, after, before } = window;
  const low = Math.min(after ?? 0, length);
  const high = Math.max(low, Math.min((before ?? Infinity) - 1, length));
  const [start, end] = backward ? [Math.max(low, high - size), high] : [low, Math.min(low + size, high)];
  const places = Array.from({ length: Math.min(size + 1, high - low) }, (_, k) => (backward ? high - k : low + k + 1));
  return connection(
    async () => ({ ...pageIn(window, places, String), nodes: await slice(start, end) }),
    () => length,
  );
}

export function pageOfList<Node>(request: PageArguments, sizes: PageSizes, list: readonly Node[]): Connection<Node> {
  return byPosition(request, sizes, list.length, (start, end) => list.slice(start, end));
}

/** The part of a Prisma query that picks the records of one page. */
interface IdQuery {
  where: { id: { lt?: number; gt?: number } };
  orderBy: { id: 'asc' | 'desc' };
  take: number;
}

/** Pages records from the highest id down. */
export function newestFirst<Node extends { id: number }>(
  request: PageArguments,
  fetch: (query: IdQuery) => Promise<Node[]>,
  count: () => Promise<number> | number,
): Connection<Node> {
  const window = numberWindow(request, RECORD_PAGES);
  const query: IdQuery = {
    where: { id: { lt: window.after ?? undefined, gt: window.before ?? undefined } },
    orderBy: { id: window.backward ? 'asc' : 'desc' },
    take: window.size + 1,
  };
  return connection(async () => pageIn(window, await fetch(query), ({ id }) => String(id)), count);
}
