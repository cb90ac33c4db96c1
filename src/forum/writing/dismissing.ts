import type { Trx } from '../../db/connection.ts';
import { insertMissing } from '../../db/dialect.ts';
import { type Actor, signedIn } from '../access/actor.ts';
import { missing } from '../refusal.ts';
import { findTopic } from '../store/lookup.ts';

/** Takes an announcement off this member's lists, or with `on` false puts it back. */
export async function dismissAnnouncement(trx: Trx, actor: Actor, topicId: number, on: boolean): Promise<void> {
  const key = { member_id: signedIn(actor).id, topic_id: topicId };
  const topic = await findTopic(trx, actor, topicId);
  if (topic.publish_at === null) throw missing('topic');
  await trx('dismissals').where(key).delete();
  if (on) await insertMissing(trx, 'dismissals', [{ ...key, dismissed_at: Date.now() }]);
}
