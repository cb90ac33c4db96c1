import { z } from 'zod';
import type { Trx } from '../../db/connection.ts';
import { insertMissing } from '../../db/dialect.ts';
import { insert } from '../../db/queries.ts';
import type { ActionRow, TopicRow } from '../../db/rows.ts';
import { msg } from '../../text/messages/message.ts';
import type { Actor } from '../access/actor.ts';
import { authorize, inLockedBranch } from '../access/policy.ts';
import { blankable, id, reason, whole } from '../fields.ts';
import { logAction } from '../journal/actions.ts';
import { change } from '../journal/changes.ts';
import { refuseIfChangedSince } from '../journal/staleness.ts';
import { findDestination } from '../reading/categories.ts';
import { conflict, invalid } from '../refusal.ts';
import { written } from '../site/censor.ts';
import { recordEvent } from '../site/events.ts';
import { lockSite } from '../site/site.ts';
import { findPostForUpdate, findTopicForUpdate } from '../store/lookup.ts';
import { screenLabel } from '../store/screening.ts';
import { cutoffInput } from '../store/selection.ts';
import { tagsOf, updatesToAddTag } from '../store/tagging.ts';
import type { RowUpdate } from '../store/updates.ts';
import { title } from '../writing/posting.ts';
import { branchUnder } from './bulk.ts';

export const splitInput = z.object({ title, categoryId: blankable(id), reason, shownAt: cutoffInput.shape.shownAt });

export async function splitBranch(
  trx: Trx,
  actor: Actor,
  postId: number,
  input: z.output<typeof splitInput>,
): Promise<{ action: ActionRow; topicId: number }> {
  authorize(actor, 'moderate');
  await lockSite(trx);
  const { post, topic } = await findPostForUpdate(trx, actor, postId);
  const { ids } = await branchUnder(trx, actor, postId);
  if (post.parent_id === null) throw conflict(msg('split.openingPost'));
  if (post.standing !== 'live') throw conflict(msg('split.heldPost'));
  screenLabel(actor.site, 'title', input.title);
  await refuseIfChangedSince(trx, [topic.id], ['category_id'], input.shownAt);

  // The new topic starts out as if merged into the old one. Undo returns it to that, and its address still leads on.
  const topicId = await insert(trx, 'topics', {
    category_id: findDestination(actor, 'categoryId', input.categoryId ?? topic.category_id).id,
    author_id: post.author_id,
    title: written(input.title),
    standing: 'gone',
    locked: inLockedBranch(topic, post) ? 1 : 0,
    merged_into: topic.id,
    first_post_id: post.id,
    created_at: post.created_at,
    last_posted_at: post.created_at,
  });
  const action = await logAction(trx, actor, 'topic.split', { topic, post, total: ids.length, reason: input.reason });
  await change(trx, action, [
    reshaped(action, [topic.id, topicId]),
    { subject: 'topics', ids: [topicId], values: { merged_into: null } },
    { subject: 'posts', ids: [post.id], values: { topic_id: topicId, parent_id: null, branch_locked: 0 } },
  ]);
  // The posts keep their numbers, so what members had read of them carries over as it is.
  await carryOver(trx, 'topic_reads', topic.id, topicId);
  await carryOver(trx, 'topic_follows', topic.id, topicId);
  await recordEvent(trx, actor.site, 'topic.reshaped', { action, authorIds: [topic.author_id, post.author_id] });
  return { action, topicId };
}

/** A topic's number, or any address of it. */
const topicReference = z.preprocess(
  (value) => (typeof value === 'string' ? (/\/t\/(\d+)/.exec(value)?.[1] ?? value.trim()) : value),
  whole(1, 2 ** 31 - 1, msg('merge.needsTopic')),
);

export const mergeInput = z.object({ into: topicReference, reason, shownAt: cutoffInput.shape.shownAt });

/** The merged topic's whole tree becomes a reply to the other's opening post. */
export async function mergeTopic(
  trx: Trx,
  actor: Actor,
  topicId: number,
  input: z.output<typeof mergeInput>,
): Promise<ActionRow> {
  authorize(actor, 'moderate');
  await lockSite(trx);
  const source = await reshapeable(trx, actor, topicId);
  if (input.into === topicId) throw invalid('into', msg('merge.intoItself'));
  const target = await reshapeable(trx, actor, input.into);
  await refuseIfChangedSince(trx, [source.id, target.id], ['category_id'], input.shownAt);

  const action = await logAction(trx, actor, 'topic.merge', {
    topic: target,
    memberId: source.author_id,
    reason: input.reason,
  });
  const tagging: RowUpdate[] = [];
  for (const tag of await tagsOf(trx, source.id)) tagging.push(...(await updatesToAddTag(trx, [target.id], tag)));
  await carryOver(trx, 'topic_follows', source.id, target.id);
  await change(trx, action, [
    ...tagging,
    reshaped(action, [source.id, target.id]),
    { subject: 'topics', ids: [source.id], values: { merged_into: target.id } },
    { subject: 'posts', ids: [source.first_post_id], values: { topic_id: target.id, parent_id: target.first_post_id } },
  ]);
  await recordEvent(trx, actor.site, 'topic.reshaped', { action, authorIds: [source.author_id] });
  return action;
}

async function carryOver(
  trx: Trx,
  table: 'topic_reads' | 'topic_follows',
  fromId: number,
  toId: number,
): Promise<void> {
  const rows: object[] = await trx(table).where({ topic_id: fromId });
  await insertMissing(
    trx,
    table,
    rows.map((row) => ({ ...row, topic_id: toId })),
  );
}

async function reshapeable(trx: Trx, actor: Actor, topicId: number): Promise<TopicRow> {
  const topic = await findTopicForUpdate(trx, actor, topicId);
  authorize(actor, 'moderate', topic.category_id);
  if (topic.standing !== 'live') throw conflict(msg('merge.unpublished'));
  return topic;
}

/** Each split or merge changes `reshaped_by` on both topics. It then obstructs the undo of any earlier one, which could make a cycle. */
function reshaped(action: ActionRow, ids: number[]): RowUpdate {
  return { subject: 'topics', ids, values: { reshaped_by: action.id } };
}
