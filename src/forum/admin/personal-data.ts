import type { Db, Query } from '../../db/connection.ts';
import type { MemberRow } from '../../db/rows.ts';
import { type Actor, signedIn } from '../access/actor.ts';
import type { Site } from '../site/site.ts';
import type { ExportedList } from '../store/lifecycle.ts';
import { LIFECYCLES } from '../store/tables.ts';
import { storageOf, type UploadStorage } from '../store/upload-bytes.ts';

type Row = Record<string, unknown>;

/** Everything that is the member's, as pieces of one JSON document. Uploads are in base64. */
export function personalData(db: Db, actor: Actor): AsyncIterable<string> {
  // Outside the generator, so that a guest is refused before the response begins.
  return documentOf(db, actor.site, signedIn(actor));
}

async function* documentOf(db: Db, site: Site, member: MemberRow): AsyncIterable<string> {
  let separator = '{';
  for (const [, { export: part }] of LIFECYCLES) {
    if (part === 'omit') continue;
    yield `${separator}\n`;
    if ('object' in part) yield `"${part.object}": ${json(part.fields(site, member))}`;
    else yield* listOf(storageOf(db, site.config), part, member.id);
    separator = ',';
  }
  yield '\n}\n';
}

async function* listOf(
  storage: UploadStorage,
  { list, rows, key, batchSize = 200, present = (row) => row, bytes }: ExportedList,
  memberId: number,
): AsyncIterable<string> {
  let separator = '';
  yield `"${list}": [`;
  for await (const row of inBatches(rows(storage.db, memberId), key, batchSize)) {
    const data = bytes?.(storage, row);
    yield `${separator}\n  `;
    yield* data ? withData(present(row), data) : [json(present(row))];
    separator = ',';
  }
  yield '\n]';
}

async function* withData({ data: _, ...row }: Row, data: AsyncIterable<Buffer>): AsyncIterable<string> {
  yield `${json(row).slice(0, -1)},"data":"`;
  for await (const chunk of data) yield chunk.toString('base64');
  yield '"}';
}

async function* inBatches(rows: Query, key: string, size: number): AsyncIterable<Row> {
  for (let after: unknown; ; ) {
    const next = rows
      .clone()
      .select(rows.client.raw(`${key} as batch_key`))
      .orderBy('batch_key')
      .limit(size);
    const batch: Row[] = await (after === undefined ? next : next.whereRaw(`${key} > ?`, [after as string]));
    for (const { batch_key, ...row } of batch) yield row;
    if (batch.length < size) return;
    after = batch.at(-1)?.batch_key;
  }
}

function json(row: Row): string {
  const readable = (column: string, value: unknown): unknown => {
    if (Buffer.isBuffer(value)) return value.toString('base64');
    return /_(at|until)$/.test(column) && typeof value === 'number' ? new Date(value).toISOString() : value;
  };
  return JSON.stringify(
    Object.fromEntries(Object.entries(row).map(([column, value]) => [column, readable(column, value)])),
  );
}
