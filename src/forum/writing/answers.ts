import type { Trx } from '../../db/connection.ts';
import type { ActionRow } from '../../db/rows.ts';
import { msg } from '../../text/messages/message.ts';
import type { Actor } from '../access/actor.ts';
import { contributor, mayChooseAnswer } from '../access/policy.ts';
import { logAction } from '../journal/actions.ts';
import { changeOrApply } from '../journal/changes.ts';
import { conflict, forbidden } from '../refusal.ts';
import { recordEvent } from '../site/events.ts';
import { findPostForUpdate } from '../store/lookup.ts';
import type { RowUpdate } from '../store/updates.ts';

/** Accepts a reply as its topic's answer, or takes that back. Returns an action when staff did it for the asker. */
export async function setAnswer(trx: Trx, actor: Actor, postId: number, accepted: boolean): Promise<ActionRow | null> {
  const member = contributor(actor);
  const { post, topic } = await findPostForUpdate(trx, actor, postId);
  if (!actor.site.categories.get(topic.category_id)?.takes_answers) throw conflict(msg('answer.notHere'));
  if (!mayChooseAnswer(actor, topic)) throw forbidden(msg('answer.forbidden'));
  if (post.parent_id === null || post.standing !== 'live') throw conflict(msg('answer.notAReply'));
  if (accepted === (topic.answer_id === post.id)) return null;

  const updates: RowUpdate[] = [
    { subject: 'topics', ids: [topic.id], values: { answer_id: accepted ? post.id : null } },
  ];
  const kind = accepted ? 'answer.accept' : 'answer.clear';
  const action = topic.author_id === member.id ? null : await logAction(trx, actor, kind, { topic, post });
  await changeOrApply(trx, action, updates);
  if (accepted) await recordEvent(trx, actor.site, 'answer.accepted', { post, byId: member.id });
  return action;
}
