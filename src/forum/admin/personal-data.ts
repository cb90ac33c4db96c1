import type { Db, Query } from '../../db/connection.ts';
import { type Actor, rolesOf, signedIn } from '../access/actor.ts';

type Row = Record<string, unknown>;

/** A name for each list, with the rows in it and the unique column to read them by. */
function listsOf(db: Db, id: number): Record<string, [rows: Query, key: string]> {
  const own = (table: string, key: string, ...columns: string[]): [Query, string] => [
    db(table)
      .where({ member_id: id })
      .select(key, ...columns),
    key,
  ];
  return {
    topics: [db('topics').where({ author_id: id }).select('id', 'title', 'summary', 'created_at'), 'id'],
    posts: [
      db('posts')
        .where({ author_id: id, purged: 0 })
        .select('id', 'topic_id', 'parent_id', 'standing', 'body', 'created_at', 'edited_at'),
      'id',
    ],
    revisions: [
      db('revisions')
        .where({ editor_id: id })
        .whereIn('post_id', db('posts').where({ author_id: id }).select('id'))
        .select('post_id', 'number', 'title', 'body', 'created_at'),
      'post_id * 100000 + number',
    ],
    likes: own('likes', 'post_id'),
    followed_topics: own('topic_follows', 'topic_id', 'muted'),
    followed_categories: own('category_follows', 'category_id'),
    ignored_members: own('ignores', 'ignored_id'),
    reading: own('topic_reads', 'topic_id', 'read_through'),
    notifications: own('notifications', 'id', 'kind', 'post_id', 'action_id', 'created_at', 'read_at'),
    reports_and_messages: [
      db('reviews')
        .where({ member_id: id })
        .whereIn('kind', ['report', 'contact'])
        .select('id', 'kind', 'post_id', 'note', 'created_at'),
      'id',
    ],
    appeals: own('appeals', 'id', 'action_id', 'body', 'state', 'created_at'),
    notices: [
      db('actions')
        .whereIn('id', db('notifications').where({ member_id: id, kind: 'notice' }).select('action_id'))
        .select('id', 'kind', 'reason', 'state', 'created_at'),
      'id',
    ],
    sign_ins: [db('sessions').where({ member_id: id }).select('device', 'created_at'), 'id'],
    api_tokens: [db('tokens').where({ member_id: id, purpose: 'api' }).select('label', 'created_at'), 'id'],
    uploads: own('uploads', 'id', 'purpose', 'created_at', 'data'),
  };
}

/** Everything that is the member's, as pieces of one JSON document. Images are WebP in base64. */
export function personalData(db: Db, actor: Actor): AsyncIterable<string> {
  const { id, name, email, email_verified, bio, time_zone, suspended_until, created_at, ...rest } = signedIn(actor);
  const preferences = Object.fromEntries(Object.entries(rest).filter(([column]) => column.startsWith('mail_')));
  const roles = rolesOf(actor.site, id).map((role) => role.name);
  const account = {
    id,
    name,
    email,
    email_verified,
    bio,
    time_zone,
    suspended_until,
    created_at,
    roles,
    ...preferences,
  };
  return (async function* () {
    yield `{\n"account": ${json(account)}`;
    for (const [list, [rows, key]] of Object.entries(listsOf(db, id))) {
      let separator = '';
      yield `,\n"${list}": [`;
      for await (const row of inBatches(rows, key, list === 'uploads' ? 5 : 200)) {
        yield `${separator}\n  ${json(row)}`;
        separator = ',';
      }
      yield '\n]';
    }
    yield '\n}\n';
  })();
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
