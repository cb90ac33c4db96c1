// How topics and posts get into the tables. No rules here: commands and the importer decide, then call these.

import type { Trx } from '../../db/connection.ts';
import { insert, update } from '../../db/queries.ts';
import type { PostRow, TopicRow } from '../../db/rows.ts';
import { msg } from '../../text/messages/message.ts';
import { conflict } from '../refusal.ts';
import { original, written } from '../site/censor.ts';
import { indexPosts } from './indexing.ts';
import { indexMentions } from './referents.ts';
import { addToCategories } from './tallies.ts';
import { MAX_NUMBER, positionUnder } from './tree.ts';

export interface NewPost {
  authorId: number;
  body: string;
  /** What a reader sees of the body, for the search index. */
  text: string;
  referents?: string | null;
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

type Parent = Pick<PostRow, 'id' | 'depth' | 'path'> | null;

/** `topic` must have been read under its row lock, in this transaction. */
export async function storePost(trx: Trx, topic: TopicRow, parent: Parent, content: NewPost): Promise<PostRow> {
  const placed = await placePost(trx, topic, parent, content);
  await registerPosts(trx, [placed]);
  await countInCategories(trx, [placed]);
  return placed.post;
}

export interface Placed {
  post: PostRow;
  /** With the post counted in. */
  topic: TopicRow;
  text: string;
}

/** The first step of `storePost`, which writes only the post's own row. */
export async function placePost(
  trx: Trx,
  topic: TopicRow,
  parent: Parent,
  { authorId, body, text, referents = null, format, held, createdAt }: NewPost,
): Promise<Placed> {
  if (topic.last_number >= MAX_NUMBER) throw conflict(msg('topic.full'));
  const row: Omit<PostRow, 'id'> = {
    topic_id: topic.id,
    parent_id: parent?.id ?? null,
    author_id: authorId,
    standing: held ? 'waiting' : 'live',
    held: held ? 1 : 0,
    branch_locked: 0,
    removal_id: null,
    purged: 0,
    revision: 1,
    edited_at: null,
    editor_id: null,
    retagged_at: null,
    like_count: 0,
    created_at: createdAt,
    format,
    body: written(body),
    referents,
    poll_id: null,
    ...positionUnder(parent, topic.last_number + 1),
  };
  const id = await insert(trx, 'posts', row);
  if (referents) await indexMentions(trx, id, referents);
  const isLatest = !held && createdAt >= topic.last_posted_at;
  const advanced = {
    ...topic,
    version: topic.version + 1,
    last_number: row.number,
    post_count: topic.post_count + Number(!held),
    waiting_count: topic.waiting_count + Number(held),
    first_post_id: parent ? topic.first_post_id : id,
    last_post_id: isLatest ? id : topic.last_post_id,
    last_posted_at: isLatest ? createdAt : topic.last_posted_at,
  };
  return { post: { id, ...row }, topic: advanced, text };
}

/** The second, for any number of posts in the order of their placing: the search index, and the topics' counters. */
export async function registerPosts(trx: Trx, placed: Placed[]): Promise<void> {
  await indexPosts(
    trx,
    placed.map(({ topic, post, text }) => ({
      id: post.id,
      title: post.parent_id ? null : original(topic.title),
      text,
    })),
  );
  for (const topic of new Map(placed.map(({ topic }) => [topic.id, topic])).values()) {
    const { version, last_number, post_count, waiting_count, first_post_id, last_post_id, last_posted_at } = topic;
    const counters = { version, last_number, post_count, waiting_count, first_post_id, last_post_id, last_posted_at };
    await update(trx, 'topics', topic.id, counters);
  }
}

/** The third. Leave it to the end of a transaction, as all of a category's replies wait for its row. */
export async function countInCategories(trx: Trx, placed: Placed[]): Promise<void> {
  const counting = placed.filter(({ topic, post }) => !post.held && topic.standing === 'live');
  await addToCategories(
    trx,
    counting.map(({ topic, post }) => ({ category_id: topic.category_id, topics: post.parent_id ? 0 : 1, posts: 1 })),
  );
}
