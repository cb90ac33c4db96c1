import { z } from 'zod';
import { type Db, type Query, type Trx, transact } from '../../db/connection.ts';
import type { ActionRow, PostRow, TopicRow } from '../../db/rows.ts';
import { msg } from '../../text/messages/message.ts';
import { type Actor, zoneOf } from '../access/actor.ts';
import { authorize, can } from '../access/policy.ts';
import { inCategories, listedTopics, readableIds } from '../access/visibility.ts';
import { blankable, checkbox, moment, optionalLine, reason } from '../fields.ts';
import { logAction } from '../journal/actions.ts';
import { change } from '../journal/changes.ts';
import { mapPage, type Order, type Page, paginate } from '../paging.ts';
import { excerptOf } from '../reading/posts.ts';
import { presentTopic, type TopicView } from '../reading/topics.ts';
import { invalid, missing } from '../refusal.ts';
import { censored, written } from '../site/censor.ts';
import type { Forum } from '../site/forum.ts';
import type { Site } from '../site/site.ts';
import { screenLabel } from '../store/screening.ts';
import { recount } from '../store/tallies.ts';
import { instantOf } from '../time.ts';
import { recordPublishedLate } from './publishing.ts';

const SHOWN_AT_ONCE = 5;

export const scheduleFields = {
  summary: optionalLine(msg('noun.summary'), 300),
  publishAt: blankable(moment),
  endsAt: blankable(moment),
};

export const announcementInput = z.object({ announced: checkbox, reason, ...scheduleFields });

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

function announceable(db: Db, actor: Actor): Query {
  const categories = readableIds(actor).filter((id) => can(actor, 'announce', id));
  return inCategories(db('topics as t'), categories).whereIn('t.standing', ['live', 'scheduled']);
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

export async function publishDueAnnouncements(forum: Forum): Promise<void> {
  const due = (db: Db): Query => db('topics').where('publish_at', '<=', Date.now()).where({ scheduled: 1 });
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

export interface Announcement extends TopicView {
  summary: string;
  endsAt: number | null;
}

type Row = TopicRow & Pick<PostRow, 'body' | 'format'> & { opening: PostRow['standing'] };

const BY_DATE: Order = [
  ['t.publish_at', 'desc'],
  ['t.id', 'desc'],
];

function withOpening(topics: Query): Query {
  return topics
    .where('t.publish_at', '>', -8e15)
    .join('posts as p', 'p.id', 't.first_post_id')
    .select('t.*', 'p.body', 'p.format', 'p.standing as opening');
}

function present(site: Site, row: Row): Announcement {
  const summary = row.summary ? censored(site, row.summary) : row.opening === 'live' ? excerptOf(site, row) : '';
  return { ...presentTopic(site, row), summary, endsAt: row.ends_at };
}

export async function currentAnnouncements(db: Db, actor: Actor): Promise<Announcement[]> {
  const rows: Row[] = await withOpening(listedTopics(db, actor))
    .where('t.announced', 1)
    .where((open) => open.whereNull('t.ends_at').orWhere('t.ends_at', '>', Date.now()))
    .orderBy(BY_DATE.map(([column, order]) => ({ column, order })))
    .limit(SHOWN_AT_ONCE);
  return rows.map((row) => present(actor.site, row));
}

export async function announcementArchive(db: Db, actor: Actor, page: number): Promise<Page<Announcement>> {
  const rows = await paginate<Row>(withOpening(listedTopics(db, actor)), { page, order: BY_DATE });
  return mapPage(rows, (row) => present(actor.site, row));
}

/** For the console, with those still to be published. */
export async function allAnnouncements(db: Db, actor: Actor, page: number): Promise<Page<Announcement>> {
  authorize(actor, 'announce');
  const rows = await paginate<Row>(withOpening(announceable(db, actor)), { page, order: BY_DATE });
  return mapPage(rows, (row) => present(actor.site, row));
}
