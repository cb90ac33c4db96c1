import { createHash } from 'node:crypto';
import type { Query, Trx } from './connection.ts';
import type { Tables } from './rows.ts';

export async function insert<T extends keyof Tables>(trx: Trx, table: T, row: Partial<Tables[T]>): Promise<number> {
  const [id] = await trx<Record<string, unknown>>(table).insert(row);
  return Number(id);
}

export async function count(query: Query, column = '*'): Promise<number> {
  const counted = query.clone().clearSelect().clearOrder();
  const row = await (column === '*' ? counted.count({ n: '*' }) : counted.countDistinct({ n: column })).first();
  return Number(row.n);
}

export async function exists(query: Query): Promise<boolean> {
  return (await query.clone().clearSelect().first(query.client.raw('1 as found'))) !== undefined;
}

/** For `in (…)` in raw SQL, where an empty list would be a syntax error. */
export function idList(ids: number[]): string {
  return ids.join(',') || 'null';
}

export function digest(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}

/** Folding can stretch a text past its key column. Such a rare key is stored as its hash. */
export function storedKey(key: string): string {
  return key.length > 250 ? digest(key) : key;
}

export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return groups;
}

export function distinct<T>(items: Iterable<T>): T[] {
  return [...new Set(items)];
}
