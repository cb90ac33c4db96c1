import { hash } from 'node:crypto';
import type { Db, Query, Trx } from './connection.ts';
import { prepared } from './prepared.ts';
import type { Tables } from './rows.ts';

type Cells = Record<string, unknown>;

/** A write of one row, prepared once for each table and set of columns that it is used with. */
function preparedForRows<Result>(build: (table: Query, cells: Cells) => Query) {
  type Statement = (db: Db, ...values: unknown[]) => Promise<Result>;
  const statements = new Map<string, Statement>();

  function prepareFor(table: string, columns: string[]): Statement {
    return prepared<unknown[], Result>((db, ...slots) => {
      const cells = Object.fromEntries(columns.map((column, index) => [column, slots[index]]));
      return build(db(table), cells);
    });
  }

  return (trx: Trx, table: string, row: Cells): Promise<Result> => {
    const columns = Object.keys(row).filter((column) => row[column] !== undefined);
    const shape = `${table} ${columns}`;
    const statement = statements.get(shape) ?? prepareFor(table, columns);
    statements.set(shape, statement);
    return statement(trx, ...columns.map((column) => row[column]));
  };
}

const insertRow = preparedForRows<[id: number]>((table, cells) => table.insert(cells));
const updateRow = preparedForRows<number>((table, { id, ...cells }) => table.where({ id }).update(cells));

export async function insert<T extends keyof Tables>(trx: Trx, table: T, row: Partial<Tables[T]>): Promise<number> {
  const [id] = await insertRow(trx, table, row);
  return Number(id);
}

export async function update<T extends keyof Tables>(
  trx: Trx,
  table: T,
  id: number,
  values: Partial<Tables[T]>,
): Promise<void> {
  await updateRow(trx, table, { ...values, id });
}

export async function count(query: Query, column = '*'): Promise<number> {
  const counted = query.clone().clearSelect().clearOrder();
  const row = await (column === '*' ? counted.count({ n: '*' }) : counted.countDistinct({ n: column })).first();
  return Number(row.n);
}

export async function exists(query: Query): Promise<boolean> {
  return (await query.clone().clearSelect().first(query.client.raw('1 as found'))) !== undefined;
}

export async function highestId(db: Db, table: keyof Tables): Promise<number> {
  const row = await db(table as string).first(db.raw('max(id) as id'));
  return row?.id ?? 0;
}

/** For `in (…)` in raw SQL, where an empty list would be a syntax error. */
export function idList(ids: number[]): string {
  return ids.join(',') || 'null';
}

/** The same, for values that are bound. */
export function bindingMarks(values: unknown[]): string {
  return values.map(() => '?').join() || 'null';
}

export function digest(text: string): string {
  return hash('sha256', text);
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
