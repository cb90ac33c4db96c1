import type { Query } from '../db/connection.ts';
import { count } from '../db/queries.ts';
import { missing } from './refusal.ts';

export const PAGE_SIZE = 20;

export interface Page<T> {
  items: T[];
  page: number;
  pages: number;
  total: number;
  /** More rows match than were counted and can be paged through. */
  capped?: boolean;
}

export type Order = [column: string, direction: 'asc' | 'desc'][];

interface Paging {
  page: number;
  /** Must end in a unique column, or rows could repeat across pages. */
  order: Order;
  size?: number;
  /** Saves counting, where a counter has the answer. */
  total?: number;
}

export async function paginate<T>(query: Query, { page, order, size = PAGE_SIZE, total }: Paging): Promise<Page<T>> {
  total ??= await count(query);
  return pageOf(await sliceOf<T>(query, order, total, (page - 1) * size, size), page, total, size);
}

/** Up to `most` of a query's `total` rows, from `start` on. */
export async function sliceOf<T>(query: Query, order: Order, total: number, start: number, most: number): Promise<T[]> {
  const length = Math.min(most, total - start);
  if (length <= 0) return [];

  // Reading the later half backwards makes a last page as cheap as the first.
  const backwards = start > total / 2;
  const slice = query.clone().limit(length);
  for (const [column, direction] of order) slice.orderBy(column, (direction === 'asc') === backwards ? 'desc' : 'asc');
  const rows: T[] = await slice.offset(backwards ? total - start - length : start);
  return backwards ? rows.reverse() : rows;
}

/** Pages over ids, which an index can supply by itself, and then loads only that page's rows. */
export async function paginateIds<T extends { id: number }>(
  query: Query,
  paging: Paging,
  load: (ids: number[]) => Promise<T[]>,
): Promise<Page<T>> {
  const page = await paginate<{ id: number }>(query, paging);
  const ids = page.items.map((row) => row.id);
  return { ...page, items: inOrder(ids, await load(ids)) };
}

/** The same, for ids that are all in hand. */
export async function pageOfIds<T extends { id: number }>(
  ids: number[],
  page: number,
  load: (ids: number[]) => Promise<T[]>,
  size = PAGE_SIZE,
): Promise<Page<T>> {
  const shown = ids.slice((page - 1) * size, page * size);
  return pageOf(inOrder(shown, await load(shown)), page, ids.length, size);
}

export function inOrder<T extends { id: number }>(ids: number[], rows: T[]): T[] {
  const byId = new Map(rows.map((row) => [row.id, row]));
  return ids.flatMap((id) => byId.get(id) ?? []);
}

export function pageOf<T>(items: T[], page: number, total: number, size = PAGE_SIZE): Page<T> {
  return { items, page, pages: Math.max(1, Math.ceil(total / size)), total };
}

export function mapPage<T, U>(page: Page<T>, present: (item: T) => U): Page<U> {
  return { ...page, items: page.items.map(present) };
}

/** For public pages, where a number past the end is an address that does not exist. */
export function withinRange<P extends Page<unknown>>(page: P): P {
  if (page.page > page.pages) throw missing();
  return page;
}
