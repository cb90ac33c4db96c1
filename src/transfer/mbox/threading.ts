// Where a message belongs among those already imported into a category, wherever moderators have put them since.

import type { Trx } from '../../db/connection.ts';
import type { PostRow, TopicRow } from '../../db/rows.ts';
import { branchOf } from '../../forum/store/tree.ts';
import type { RowUpdate } from '../../forum/store/updates.ts';
import { applyUpdates } from '../../forum/store/updates.ts';
import { DAY } from '../../forum/time.ts';
import { NO_SUBJECT } from './headers.ts';
import type { ListMail } from './message.ts';

export type Parent = Pick<PostRow, 'id' | 'topic_id' | 'parent_id' | 'depth' | 'path' | 'standing'>;

export interface Placement {
  parent: Parent | undefined;
  /** The ancestors that would make a better parent, should a later archive hold them. Nearest first. */
  awaited: string[];
  /** Whether it has ancestors here, but all were purged. */
  purged: boolean;
}

const PARENT = ['id', 'topic_id', 'parent_id', 'depth', 'path', 'standing'];
const SAME_SUBJECT_WITHIN = 30 * DAY;

export async function placeOf(trx: Trx, category_id: number, message: ListMail): Promise<Placement> {
  const { ancestors } = message;
  const rows: { message_key: string; post_id: number | null }[] =
    ancestors.length > 0 ? await trx('imported_messages').where({ category_id }).whereIn('message_key', ancestors) : [];
  const imported = new Map(rows.map((row) => [row.message_key, row.post_id]));
  const awaited: string[] = [];
  for (const key of ancestors) {
    const parent = await findParent(trx, imported.get(key));
    if (parent) return { parent, awaited, purged: false };
    if (!imported.has(key)) awaited.push(key);
  }
  if (imported.size > 0) return { parent: undefined, awaited, purged: true };
  const parentId = (await besideSibling(trx, category_id, awaited)) ?? (await bySubject(trx, category_id, message));
  return { parent: await findParent(trx, parentId), awaited, purged: false };
}

async function findParent(trx: Trx, id: number | null | undefined): Promise<Parent | undefined> {
  return id ? trx('posts').where({ id }).first(PARENT) : undefined;
}

/** Replies to one missing message share a topic, which the first of them opens. */
async function besideSibling(trx: Trx, category_id: number, awaited: string[]): Promise<number | undefined> {
  for (const message_key of awaited) {
    const waiting = await trx('awaited_messages').where({ category_id, message_key }).orderBy('post_id').first();
    const sibling = await findParent(trx, waiting?.post_id);
    if (sibling) return sibling.parent_id ?? sibling.id;
  }
  return undefined;
}

/** Some mail programs and gateways drop the references, and leave only the "Re:". */
async function bySubject(trx: Trx, category_id: number, message: ListMail): Promise<number | undefined> {
  const { isReply, title, sentAt } = message;
  if (!isReply || title === NO_SUBJECT) return undefined;
  const topic = await trx('topics')
    .where({ standing: 'live', category_id, title })
    .whereIn('pinned', [0, 1])
    .where('last_posted_at', '>', sentAt - SAME_SUBJECT_WITHIN)
    .where('created_at', '<=', sentAt)
    .orderBy('last_posted_at', 'desc')
    .first('first_post_id');
  return topic?.first_post_id;
}

export async function awaitAncestors(trx: Trx, category_id: number, post_id: number, keys: string[]): Promise<void> {
  if (keys.length === 0) return;
  await trx('awaited_messages').insert(
    keys.map((message_key, distance) => ({ category_id, message_key, post_id, distance })),
  );
}

/** Moves the replies that an earlier import had to put elsewhere beneath their ancestor, now that it is here. */
export async function adoptReplies(trx: Trx, category_id: number, message_key: string, postId: number): Promise<void> {
  const waiting: { post_id: number; distance: number }[] = await trx('awaited_messages')
    .where({ category_id, message_key })
    .orderBy('post_id');
  for (const { post_id, distance } of waiting) {
    await trx('awaited_messages').where({ post_id }).where('distance', '>=', distance).delete();
    const [reply, parent] = [await findParent(trx, post_id), await findParent(trx, postId)];
    if (!reply || !parent || !(await mayMove(trx, reply, parent))) continue;
    const { topic_id } = parent;
    const edits: RowUpdate[] = [
      // Changes nothing, but has the receiving topic locked and recounted too.
      { subject: 'topics', ids: [topic_id], values: { merged_into: null } },
      { subject: 'posts', ids: [reply.id], values: { topic_id, parent_id: parent.id } },
    ];
    // Its own topic is left empty, and that topic's address leads on to the whole thread.
    if (reply.parent_id === null)
      edits.push({ subject: 'topics', ids: [reply.topic_id], values: { merged_into: topic_id } });
    await applyUpdates(trx, edits);
  }
}

/** What moderators have arranged stays so, and no post may end up beneath itself. */
async function mayMove(trx: Trx, reply: Parent, parent: Parent): Promise<boolean> {
  const topics: TopicRow[] = await trx('topics').whereIn('id', [reply.topic_id, parent.topic_id]).forUpdate();
  const isAsImported = (topic: TopicRow): boolean =>
    topic.standing === 'live' &&
    topic.category_id === topics[0]?.category_id &&
    !(topic.reshaped_by || topic.pinned || topic.locked || topic.locked_paths || topic.slow_minutes || topic.announced);
  if (!topics.every(isAsImported)) return false;
  if (reply.topic_id !== parent.topic_id) return true;
  const posts: Parent[] = await trx('posts').where({ topic_id: reply.topic_id }).select('id', 'parent_id');
  return !branchOf(reply, posts).some((post) => post.id === parent.id);
}
