// How topics and posts get into the tables. No rules here: commands and the importer decide, then call these.
import type { Trx } from '../../db/connection.ts';
import { insert } from '../../db/queries.ts';
import type { PostRow, TopicRow } from '../../db/rows.ts';
import { conflict } from '../refusal.ts';
import { indexPost } from '../search/indexing.ts';
import { original, written } from '../words/censor.ts';
import { MAX_NUMBER, positionUnder } from './tree.ts';

export interface NewPost {
  authorId: number;
  body: string;
  /** What a reader sees of the body, for the search index. */
  text: string;
  format: PostRow['format'];
  held: boolean;
  createdAt: number;
}

type NewTopic = Pick<TopicRow, 'category_id' | 'title'> & Partial<TopicRow>;

export async function storeTopic(
  trx: Trx,
  fields: NewTopic,
  opening: NewPost,
): Promise<{ topic: TopicRow; post: PostRow }> {
  const id = await insert(trx, 'topics', {
    author_id: opening.authorId,
    standing: opening.held ? 'waiting' : fields.scheduled ? 'scheduled' : 'live',
    created_at: opening.createdAt,
    last_posted_at: opening.createdAt,
    ...fields,
  });
  const topic: TopicRow = await trx('topics').where({ id }).first();
  const post = await storePost(trx, topic, null, opening);
  return { topic: { ...topic, first_post_id: post.id }, post };
}

/** `topic` must have been read under its row lock, in this transaction. */
export async function storePost(
  trx: Trx,
  topic: TopicRow,
  parent: Pick<PostRow, 'id' | 'depth' | 'path'> | null,
  { authorId, body, text, format, held, createdAt }: NewPost,
): Promise<PostRow> {
  if (topic.last_number >= MAX_NUMBER) throw conflict('This topic is full. Start a new one.');
  const row: Omit<PostRow, 'id'> = {
    ...positionUnder(parent, topic.last_number + 1),
    topic_id: topic.id,
    parent_id: parent?.id ?? null,
    author_id: authorId,
    standing: held ? 'waiting' : 'live',
    held: held ? 1 : 0,
    removal_id: null,
    purged: 0,
    revision: 1,
    edited_at: null,
    editor_id: null,
    like_count: 0,
    created_at: createdAt,
    format,
    body: written(body),
  };
  const id = await insert(trx, 'posts', row);
  await indexPost(trx, { id, title: parent ? null : original(topic.title), text });

  const isLatest = !held && createdAt >= topic.last_posted_at;
  await trx('topics')
    .where({ id: topic.id })
    .update({
      version: topic.version + 1,
      last_number: row.number,
      ...(held ? { waiting_count: topic.waiting_count + 1 } : { post_count: topic.post_count + 1 }),
      ...(isLatest && { last_post_id: id, last_posted_at: createdAt }),
      ...(!parent && { first_post_id: id }),
    });
  if (!held && topic.standing === 'live') {
    await trx('categories')
      .where({ id: topic.category_id })
      .increment(parent ? { post_count: 1 } : { post_count: 1, topic_count: 1 });
  }
  return { id, ...row };
}
