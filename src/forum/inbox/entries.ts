// The inbox as its page shows it: one entry for each topic, and one for each decision.

import type { Db, Query } from '../../db/connection.ts';
import { count, distinct, groupBy, idList } from '../../db/queries.ts';
import type { NotificationRow, PostRow, TopicRow } from '../../db/rows.ts';
import { type Message, msg } from '../../text/messages/message.ts';
import type { Actor } from '../access/actor.ts';
import { PAGE_SIZE, type Page, pageOf } from '../paging.ts';
import { censored } from '../site/censor.ts';
import { type Byline, bylinesOf } from '../store/byline.ts';
import { type InboxItem, inboxItems, visibleNotifications } from './inbox.ts';

const MOST_NAMED = 3;

/**
 * An entry stands for a batch: its topic's unread notifications or, once there are none, those that were read last.
 * It therefore still leads to the same post when the member comes back to the inbox.
 */
export interface InboxEntry extends InboxItem {
  /** Null for a batch of one, whose headline says it all. */
  several: { writers: Byline[]; otherWriters: number; replies: number; mentions: number } | null;
  /** How many more of the topic's notifications were read before. */
  earlier: number;
}

export type InboxEntries = Page<InboxEntry> & { unreadIds: number[] };

/** A topic's id or, for a notification that is about no post, its own id negated. */
const SUBJECT = 'coalesce(about.topic_id, 0 - cast(n.id as signed))';

interface Group {
  subject: number;
  size: number;
  size_read: number;
  latest_at: number;
  last_read_at: number | null;
}

type Batched = Pick<NotificationRow, 'id' | 'kind' | 'read_at'> &
  Pick<PostRow, 'author_id' | 'parent_id'> & { subject: number };

export async function inboxEntries(db: Db, actor: Actor, page: number): Promise<InboxEntries> {
  const notifications = (): Query =>
    visibleNotifications(db, actor).leftJoin('posts as about', 'about.id', 'n.post_id');
  const groups = await pageOfGroups(db, notifications(), page);
  const batches = await batchesOf(db, notifications(), groups.items);

  const firstIds = batches.flatMap(({ batch }) => batch[0]?.id ?? []);
  const firsts = await inboxItems(db, actor, firstIds);
  const titles = await titlesOf(db, actor, groups.items);
  const namedIds = batches.flatMap(({ batch }) => writersOf(batch).slice(0, MOST_NAMED));
  const bylines = await bylinesOf(db, actor.site, namedIds);

  const items = batches.flatMap(({ group, batch }): InboxEntry[] => {
    const first = firsts.find((item) => item.id === batch[0]?.id);
    if (!first) return [];
    const entry = { ...first, createdAt: group.latest_at, earlier: Math.max(0, group.size - batch.length) };
    if (batch.length === 1) return [{ ...entry, several: null }];
    return [
      { ...entry, headline: headlineOf(batch, titles.get(group.subject) ?? ''), several: summaryOf(batch, bylines) },
    ];
  });
  const unread = batches.flatMap(({ batch }) => batch.filter((each) => each.read_at === null));
  return { ...groups, items, unreadIds: unread.map((each) => each.id) };
}

async function pageOfGroups(db: Db, notifications: Query, page: number): Promise<Page<Group>> {
  const groups = notifications.groupByRaw('subject').select(
    db.raw(`${SUBJECT} as subject, count(*) as size, count(n.read_at) as size_read,
      max(n.created_at) as latest_at, max(n.id) as latest_id, max(n.read_at) as last_read_at`),
  );
  // Counted along the way, since gathering the groups is most of the work.
  const rows: (Group & { total: number })[] = await groups
    .clone()
    .select(db.raw('count(*) over () as total'))
    // Not by what is unread, or reading one page would move entries to another.
    .orderByRaw('latest_at desc, latest_id desc')
    .limit(PAGE_SIZE)
    .offset((page - 1) * PAGE_SIZE);
  return pageOf(rows, page, rows[0]?.total ?? (await count(db.from(groups.as('subjects')))));
}

/** Each in the order of writing. */
async function batchesOf(db: Db, notifications: Query, groups: Group[]): Promise<{ group: Group; batch: Batched[] }[]> {
  const readAt = (group: Group): number | null => (group.size_read < group.size ? null : group.last_read_at);
  const times = groups.flatMap((group) => readAt(group) ?? []);
  const rows: Batched[] = await notifications
    .where((batched) => batched.whereNull('n.read_at').orWhereIn('n.read_at', times))
    .whereRaw(`${SUBJECT} in (${idList(groups.map((group) => group.subject))})`)
    .orderBy(['about.created_at', 'about.number'])
    .select('n.id', 'n.kind', 'n.read_at', 'about.author_id', 'about.parent_id', db.raw(`${SUBJECT} as subject`));
  const bySubject = groupBy(rows, (row) => row.subject);
  return groups.map((group) => ({
    group,
    batch: (bySubject.get(group.subject) ?? []).filter((row) => row.read_at === readAt(group)),
  }));
}

async function titlesOf(db: Db, { site }: Actor, groups: Group[]): Promise<Map<number, string>> {
  const ids = groups.map((group) => group.subject).filter((subject) => subject > 0);
  const topics: Pick<TopicRow, 'id' | 'title'>[] = await db('topics').whereIn('id', ids).select('id', 'title');
  return new Map(topics.map((topic) => [topic.id, censored(site, topic.title)]));
}

function writersOf(batch: Batched[]): number[] {
  return distinct(batch.map((each) => each.author_id));
}

function headlineOf(batch: Batched[], title: string): Message {
  const opening = batch.some((each) => each.parent_id === null);
  return msg('inbox.aboutSeveral', { count: batch.length, opening, title });
}

function summaryOf(batch: Batched[], bylines: Map<number | null, Byline>): InboxEntry['several'] {
  const writerIds = writersOf(batch);
  const writers = writerIds.slice(0, MOST_NAMED).flatMap((id) => bylines.get(id) ?? []);
  return {
    writers,
    otherWriters: writerIds.length - writers.length,
    replies: batch.filter((each) => each.kind === 'reply').length,
    mentions: batch.filter((each) => each.kind === 'mention').length,
  };
}
