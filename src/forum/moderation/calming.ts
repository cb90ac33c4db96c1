// Ways to calm a topic that leave every post in place. The lock on a whole topic is in `bulk.ts`.

import { z } from 'zod';
import type { Trx } from '../../db/connection.ts';
import type { ActionRow } from '../../db/rows.ts';
import { msg } from '../../text/messages/message.ts';
import type { Actor } from '../access/actor.ts';
import { authorize } from '../access/policy.ts';
import { seesPlaceOf } from '../access/visibility.ts';
import { checkbox, reason, whole } from '../fields.ts';
import { logAction } from '../journal/actions.ts';
import { change } from '../journal/changes.ts';
import { conflict, missing } from '../refusal.ts';
import { recordEvent } from '../site/events.ts';
import { lockSite } from '../site/site.ts';
import { findTopicForUpdate, loadPost } from '../store/lookup.ts';

const WEEK_IN_MINUTES = 7 * 24 * 60;

export const slowModeInput = z.object({
  minutes: whole(0, WEEK_IN_MINUTES).meta({ description: 'The wait between one member’s replies. 0 ends slow mode.' }),
  reason,
});

export async function setSlowMode(
  trx: Trx,
  actor: Actor,
  topicId: number,
  { minutes, reason }: z.output<typeof slowModeInput>,
): Promise<ActionRow> {
  authorize(actor, 'moderate');
  await lockSite(trx);
  const topic = await findTopicForUpdate(trx, actor, topicId);
  authorize(actor, 'moderate', topic.category_id);
  const action = await logAction(trx, actor, 'topic.slow', { topic, reason, details: { minutes } });
  await change(trx, action, [{ subject: 'topics', ids: [topic.id], values: { slow_minutes: minutes } }]);
  return action;
}

export const branchLockInput = z.object({ locked: checkbox, reason });

export async function setBranchLock(
  trx: Trx,
  actor: Actor,
  postId: number,
  { locked, reason }: z.output<typeof branchLockInput>,
): Promise<ActionRow> {
  authorize(actor, 'moderate');
  await lockSite(trx);
  const { post, topic } = await loadPost(trx, postId);
  if (!seesPlaceOf(actor, topic, post)) throw missing('post');
  authorize(actor, 'moderate', topic.category_id);
  if (post.parent_id === null) throw conflict(msg('branch.isWholeTopic'));
  if (post.branch_locked === Number(locked)) {
    throw conflict(locked ? msg('branch.lockedAlready') : msg('branch.notLocked'));
  }
  const action = await logAction(trx, actor, locked ? 'branch.lock' : 'branch.unlock', { topic, post, reason });
  await change(trx, action, [{ subject: 'posts', ids: [post.id], values: { branch_locked: Number(locked) } }]);
  await recordEvent(trx, actor.site, 'rows.changedByStaff', { action });
  return action;
}
