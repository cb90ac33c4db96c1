import type { Db, Trx } from '../../db/connection.ts';
import { prepared } from '../../db/prepared.ts';
import type { PostRow, TopicRow } from '../../db/rows.ts';
import { together } from '../../db/together.ts';
import type { Actor } from '../access/actor.ts';
import { seesPost, seesTopic } from '../access/visibility.ts';
import { found, missing } from '../refusal.ts';

export interface PostInTopic {
  post: PostRow;
  topic: TopicRow;
}

const topicRows = together(prepared<number[], TopicRow[]>((db, ...ids) => db('topics').whereIn('id', ids)));

async function topicRow(db: Db, id: number): Promise<TopicRow | undefined> {
  return (await topicRows(db, id)).find((topic) => topic.id === id);
}

const topicRowForUpdate = prepared<[id: number], TopicRow | undefined>((db, id) =>
  db('topics').where({ id }).forUpdate().first(),
);

/** With no check of access. */
export const postRow = prepared<[id: number], PostRow | undefined>((db, id) => db('posts').where({ id }).first());

export async function findTopic(db: Db, actor: Actor, id: number): Promise<TopicRow> {
  return requireVisibleTopic(actor, await topicRow(db, id));
}

/** As `findTopic`, but the address of a merged topic leads to the one that took it in. */
export async function findTopicThroughMerges(
  db: Db,
  actor: Actor,
  id: number,
  { forUpdate = false } = {},
): Promise<TopicRow> {
  const topic = await (forUpdate ? topicRowForUpdate : topicRow)(db, id);
  return topic?.merged_into
    ? findTopicThroughMerges(db, actor, topic.merged_into, { forUpdate })
    : requireVisibleTopic(actor, topic);
}

/** Whoever changes a topic's posts locks its row, which puts replies, edits and moderation in one order. */
export async function findTopicForUpdate(trx: Trx, actor: Actor, id: number): Promise<TopicRow> {
  return requireVisibleTopic(actor, await topicRowForUpdate(trx, id));
}

export function requireVisibleTopic(actor: Actor, topic: TopicRow | undefined): TopicRow {
  if (!topic || !seesTopic(actor, topic)) throw missing('topic');
  return topic;
}

/** A post whatever its standing, for callers that apply their own rule. */
export async function loadPost(db: Db, id: number): Promise<PostInTopic> {
  const post = found(await postRow(db, id), 'post');
  return { post, topic: found(await topicRow(db, post.topic_id), 'post') };
}

export async function findPost(db: Db, actor: Actor, id: number, options: Options = {}): Promise<PostInTopic> {
  return requireVisiblePost(actor, await loadPost(db, id), options);
}

const placeOfPost = prepared<[id: number], Pick<PostRow, 'topic_id'> | undefined>((db, id) =>
  db('posts').where({ id }).first('topic_id'),
);

export async function findPostForUpdate(
  trx: Trx,
  actor: Actor,
  id: number,
  options: Options = {},
): Promise<PostInTopic> {
  const { topic_id } = found(await placeOfPost(trx, id), 'post');
  const topic = await topicRowForUpdate(trx, topic_id);
  const post = found(await postRow(trx, id), 'post');
  // A split or a merge took the post elsewhere while we waited for the lock.
  if (post.topic_id !== topic?.id) return findPostForUpdate(trx, actor, id, options);
  return requireVisiblePost(actor, { post, topic }, options);
}

interface Options {
  /** Also accept the placeholder of an opening post, which stands for its topic. */
  orOpening?: true;
}

export function requireVisiblePost(actor: Actor, { post, topic }: PostInTopic, { orOpening }: Options): PostInTopic {
  const visible = orOpening && post.id === topic.first_post_id ? seesTopic(actor, topic) : seesPost(actor, topic, post);
  if (!visible) throw missing('post');
  return { post, topic };
}
