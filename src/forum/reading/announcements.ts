import type { Db, Query } from '../../db/connection.ts';
import type { PostRow, TopicRow } from '../../db/rows.ts';
import type { Actor } from '../access/actor.ts';
import { authorize, can } from '../access/policy.ts';
import { inCategories, listedTopics, readableIds } from '../access/visibility.ts';
import type { Order, Page } from '../paging.ts';
import { mapPage, paginate } from '../paging.ts';
import { censored } from '../site/censor.ts';
import type { Site } from '../site/site.ts';
import { excerptOf } from './posts.ts';
import type { TopicView } from './topics.ts';
import { presentTopic } from './topics.ts';

const SHOWN_AT_ONCE = 5;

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

/** A subquery for topics as `t`. A dismissal does not cover an announcement that is published again afterwards. */
function dismissal(db: Db, { member }: Actor): Query {
  return db('dismissals as d')
    .where('d.member_id', member?.id ?? 0)
    .whereRaw('d.topic_id = t.id and d.dismissed_at >= t.publish_at')
    .select('d.dismissed_at');
}

/** Those that stand above the actor's lists. */
export async function currentAnnouncements(db: Db, actor: Actor): Promise<Announcement[]> {
  const current = withOpening(listedTopics(db, actor))
    .where('t.announced', 1)
    .where((open) => open.whereNull('t.ends_at').orWhere('t.ends_at', '>', Date.now()))
    .orderBy(BY_DATE.map(([column, order]) => ({ column, order })))
    .limit(SHOWN_AT_ONCE);
  const rows: Row[] = await (actor.member ? current.whereRaw('? is null', [dismissal(db, actor)]) : current);
  return rows.map((row) => present(actor.site, row));
}

export async function announcementArchive(
  db: Db,
  actor: Actor,
  page: number,
): Promise<Page<Announcement & { dismissed: boolean }>> {
  const all = withOpening(listedTopics(db, actor)).select(dismissal(db, actor).as('dismissed_at'));
  const rows = await paginate<Row & { dismissed_at: number | null }>(all, { page, order: BY_DATE });
  return mapPage(rows, (row) => ({ ...present(actor.site, row), dismissed: row.dismissed_at !== null }));
}

/** For the console, with those still to be published. */
export async function allAnnouncements(db: Db, actor: Actor, page: number): Promise<Page<Announcement>> {
  authorize(actor, 'announce');
  const rows = await paginate<Row>(withOpening(announceable(db, actor)), { page, order: BY_DATE });
  return mapPage(rows, (row) => present(actor.site, row));
}

export function announceable(db: Db, actor: Actor): Query {
  const categories = readableIds(actor).filter((id) => can(actor, 'announce', id));
  return inCategories(db('topics as t'), categories).whereIn('t.standing', ['live', 'scheduled']);
}
