import { z } from 'zod';
import { type Db, type Query, type Trx, transact } from '../../db/connection.ts';
import type { ActionRow, TopicRow } from '../../db/rows.ts';
import { msg } from '../../text/messages/message.ts';
import { type Actor, zoneOf } from '../access/actor.ts';
import { authorize } from '../access/policy.ts';
import { blankable, checkbox, moment, optionalLine, reason } from '../fields.ts';
import { logAction } from '../journal/actions.ts';
import { change } from '../journal/changes.ts';
import { refuseIfChangedSince } from '../journal/staleness.ts';
import { announceable } from '../reading/announcements.ts';
import { invalid, missing } from '../refusal.ts';
import { written } from '../site/censor.ts';
import type { Forum } from '../site/forum.ts';
import { screenLabel } from '../store/screening.ts';
import { cutoffInput } from '../store/selection.ts';
import { recount } from '../store/tallies.ts';
import { instantOf } from '../time.ts';
import { recordPublishedLate } from './publishing.ts';

export const scheduleFields = {
  summary: optionalLine(msg('noun.summary'), 300),
  publishAt: blankable(moment),
  endsAt: blankable(moment),
};

export const announcementInput = z.object({
  announced: checkbox,
  reason,
  shownAt: cutoffInput.shape.shownAt,
  ...scheduleFields,
});

type Schedule = Pick<TopicRow, 'summary' | 'publish_at' | 'ends_at' | 'scheduled'>;

export function scheduleOf(actor: Actor, input: { summary: string; publishAt?: string; endsAt?: string }): Schedule {
  const publishAt = input.publishAt ? instantOf(input.publishAt, zoneOf(actor)) : Date.now();
  const endsAt = input.endsAt ? instantOf(input.endsAt, zoneOf(actor), 'end') : null;
  if (endsAt !== null && endsAt <= publishAt) throw invalid('endsAt', msg('announcement.endsTooEarly'));
  return {
    summary: input.summary ? written(input.summary) : null,
    publish_at: publishAt,
    ends_at: endsAt,
    scheduled: publishAt > Date.now() ? 1 : 0,
  };
}

/** Whoever may announce in a category may see and change the announcements waiting there. */
export async function findAnnounceable(db: Db, actor: Actor, topicId: number): Promise<TopicRow> {
  authorize(actor, 'announce');
  const topic: TopicRow | undefined = await announceable(db, actor).where('t.id', topicId).first();
  if (!topic) throw missing('topic');
  return topic;
}

/** Makes a topic an announcement, changes its dates and summary, or with `announced` off takes it down. */
export async function setAnnouncement(
  trx: Trx,
  actor: Actor,
  topicId: number,
  input: z.output<typeof announcementInput>,
): Promise<ActionRow> {
  const topic = await findAnnounceable(trx, actor, topicId);
  screenLabel(actor.site, 'summary', input.summary);
  await refuseIfChangedSince(trx, [topic.id], ['announced'], input.shownAt);
  const values = input.announced ? { announced: 1, ...scheduleOf(actor, input) } : { announced: 0 };
  if ('scheduled' in values && values.scheduled && topic.post_count > 1) {
    throw invalid('publishAt', msg('announcement.hasReplies'));
  }
  // Bringing the date forward leaves the publishing, with its notifications, to the timer's next tick.
  if ('scheduled' in values && topic.scheduled) values.scheduled = 1;
  const action = await logAction(trx, actor, input.announced ? 'announcement.edit' : 'announcement.end', {
    topic,
    reason: input.reason,
  });
  await change(trx, action, [{ subject: 'topics', ids: [topic.id], values }]);
  return action;
}

/** One that was undone or taken down before its date stays unpublished. */
export async function publishDueAnnouncements(forum: Forum): Promise<void> {
  const due = (db: Db): Query =>
    db('topics').where('publish_at', '<=', Date.now()).where({ scheduled: 1, announced: 1 });
  if (!(await due(forum.db).first('id'))) return;
  const site = await forum.site();
  await transact(forum.db, async (trx) => {
    for (const topic of (await due(trx).forUpdate()) as TopicRow[]) {
      // It is dated from now, so that it heads the lists and counts as unread.
      await trx('topics').where({ id: topic.id }).update({ scheduled: 0, created_at: Date.now() });
      await trx('posts').where({ id: topic.first_post_id }).update({ created_at: Date.now() });
      await recount(trx, [topic.id]);
      await recordPublishedLate(trx, site, topic.first_post_id);
    }
  });
}
