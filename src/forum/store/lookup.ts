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

const lockedTopicRow = prepared<[id: number], TopicRow | undefined>((db, id) =>
  db('topics').where({ id }).forUpdate().first(),
);

/** With no check of access. */
export const postRow = prepared<[id: number], PostRow | undefined>((db, id) => db('posts').where({ id }).first());

export async function findTopic(db: Db, actor: Actor, id: number): Promise<TopicRow> {
  return seenTopic(actor, await topicRow(db, id));
}

/** As `findTopic`, but the address of a merged topic leads to the one that took it in. */
export async function followTopic(db: Db, actor: Actor, id: number, { lock = false } = {}): Promise<TopicRow> {
  const topic = await (lock ? lockedTopicRow : topicRow)(db, id);
  return topic?.merged_into ? followTopic(db, actor, topic.merged_into, { lock }) : seenTopic(actor, topic);
}

/** Whoever changes a topic's posts holds its row, which puts replies, edits and moderation in one order. */
export async function lockTopic(trx: Trx, actor: Actor, id: number): Promise<TopicRow> {
  return seenTopic(actor, await lockedTopicRow(trx, id));
}

export function seenTopic(actor: Actor, topic: TopicRow | undefined): TopicRow {
  if (!topic || !seesTopic(actor, topic)) throw missing('topic');
  return topic;
}

/** A post whatever its standing, for callers that apply their own rule. */
export async function loadPost(db: Db, id: number): Promise<PostInTopic> {
  const post = found(await postRow(db, id), 'post');
  return { post, topic: found(await topicRow(db, post.topic_id), 'post') };
}

export async function findPost(db: Db, actor: Actor, id: number, options: Leniency = {}): Promise<PostInTopic> {
  return seenPost(actor, await loadPost(db, id), options);
}

const placeOfPost = prepared<[id: number], Pick<PostRow, 'topic_id'> | undefined>((db, id) =>
  db('posts').where({ id }).first('topic_id'),
);

export async function lockPost(trx: Trx, actor: Actor, id: number, options: Leniency = {}): Promise<PostInTopic> {
  const { topic_id } = found(await placeOfPost(trx, id), 'post');
  const topic = await lockedTopicRow(trx, topic_id);
  const post = found(await postRow(trx, id), 'post');
  // A split or a merge took the post elsewhere while we waited for the lock.
  if (post.topic_id !== topic?.id) return lockPost(trx, actor, id, options);
  return seenPost(actor, { post, topic }, options);
}

interface Leniency {
  /** Also accept the placeholder of an opening post, which stands for its topic. */
  orOpening?: true;
}

export function seenPost(actor: Actor, { post, topic }: PostInTopic, { orOpening }: Leniency): PostInTopic {
  const visible = orOpening && post.id === topic.first_post_id ? seesTopic(actor, topic) : seesPost(actor, topic, post);
  if (!visible) throw missing('post');
  return { post, topic };
}
