import type { Db, Query, Trx } from '../../db/connection.ts';
import { prepared, type Slot } from '../../db/prepared.ts';
import { bindingMarks, idList } from '../../db/queries.ts';
import type { NotificationRow, PostRow, TopicRow } from '../../db/rows.ts';
import { type Message, msg } from '../../text/messages/message.ts';
import { type Actor, signedIn } from '../access/actor.ts';
import { readableIds } from '../access/visibility.ts';
import { noticeOf } from '../journal/kinds.ts';
import { type Page, paginateIds } from '../paging.ts';
import { excerptOf } from '../reading/posts.ts';
import { censored } from '../site/censor.ts';
import type { Occasion } from '../site/job-queue.ts';
import { bylinesOf, FORMER_MEMBER } from '../store/byline.ts';

export interface InboxItem {
  id: number;
  kind: NotificationRow['kind'];
  headline: Message;
  detail: string | Message;
  url: string | null;
  unread: boolean;
  createdAt: number;
}

/** Access is applied on reading, so a post that was since deleted or moved to a closed category drops out by itself. */
function visibleIn(db: Db, memberId: number | Slot, categoryIds: (number | Slot)[]): Query {
  return db('notifications as n')
    .where('n.member_id', memberId)
    .whereRaw(
      `case when n.post_id is not null then exists (
         select 1 from posts p join topics t on t.id = p.topic_id where p.id = n.post_id
         and p.standing = 'live' and t.standing = 'live' and t.category_id + 0 in (${bindingMarks(categoryIds)}))
       when n.kind = 'bystander' then not exists (
         select 1 from notifications o where o.action_id = n.action_id and o.member_id = n.member_id and o.kind = 'notice')
       else 1 end`,
      categoryIds,
    );
}

export function visibleNotifications(db: Db, actor: Actor): Query {
  return visibleIn(db, signedIn(actor).id, readableIds(actor));
}

/** The header shows no more than this, so counting stops there. */
const MAX_UNREAD_COUNT = 100;

const countUnread = prepared<[memberId: number, ...categoryIds: number[]], { n: number }>(
  (db, memberId, ...categoryIds) => {
    const unread = visibleIn(db, memberId, categoryIds).whereNull('n.read_at').select('n.id').limit(MAX_UNREAD_COUNT);
    return db.from(unread.as('unread')).count({ n: '*' }).first();
  },
);

export async function unreadCount(db: Db, actor: Actor): Promise<number> {
  return (await countUnread(db, signedIn(actor).id, ...readableIds(actor))).n;
}

export function readInbox(db: Db, actor: Actor, page: number): Promise<Page<InboxItem>> {
  const ids = visibleNotifications(db, actor).select('n.id');
  return paginateIds(
    ids,
    {
      page,
      order: [
        ['n.created_at', 'desc'],
        ['n.id', 'desc'],
      ],
    },
    (found) => inboxItems(db, actor, found),
  );
}

export function inboxItems(db: Db, actor: Actor, ids: number[]): Promise<InboxItem[]> {
  return itemsOf(db, actor, visibleNotifications(db, actor).whereIn('n.id', ids));
}

export async function inboxItemFor(
  db: Db,
  actor: Actor,
  { kind, post_id, action_id }: Occasion,
): Promise<InboxItem | undefined> {
  const [item] = await itemsOf(
    db,
    actor,
    visibleNotifications(db, actor).where({
      'n.kind': kind,
      'n.post_id': post_id,
      'n.action_id': action_id,
    }),
  );
  return item;
}

/** Those of the posts about which the member has an unread notification. */
export function notifiedAmong(db: Db, actor: Actor, posts: { id: number }[]): Promise<number[]> {
  const ids = idList(posts.map(({ id }) => id));
  return db('notifications')
    .where({ member_id: signedIn(actor).id, read_at: null })
    .whereRaw(`post_id in (${ids})`)
    .pluck('post_id');
}

export async function markInboxRead(
  trx: Trx,
  actor: Actor,
  only: { ids?: number[]; postIds?: number[] } = {},
  now = Date.now(),
): Promise<void> {
  const unread = trx('notifications').where({ member_id: signedIn(actor).id, read_at: null });
  if (only.ids) unread.whereIn('id', only.ids);
  if (only.postIds) unread.whereIn('post_id', only.postIds);
  await unread.update({ read_at: now });
}

type Row = NotificationRow &
  Pick<PostRow, 'body' | 'format' | 'author_id'> &
  Pick<TopicRow, 'title'> & {
    action_kind: string;
    reason: string;
    state: string;
    appealed_id: number | null;
    approved_id: number | null;
  };

async function itemsOf(db: Db, { site }: Actor, notifications: Query): Promise<InboxItem[]> {
  const rows: Row[] = await notifications
    .leftJoin('posts as about', 'about.id', 'n.post_id')
    .leftJoin('topics as place', 'place.id', 'about.topic_id')
    .leftJoin('actions as a', 'a.id', 'n.action_id')
    .leftJoin('appeals as e', { 'e.decided_by': 'n.action_id', 'e.member_id': 'n.member_id' })
    .select('n.*', 'about.body', 'about.format', 'about.author_id', 'place.title')
    .select('a.kind as action_kind', 'a.reason', 'a.state', 'a.post_id as approved_id', 'e.action_id as appealed_id');
  const authors = await bylinesOf(
    db,
    site,
    rows.map((row) => row.author_id),
  );

  return rows.map((row) => {
    const common = { id: row.id, kind: row.kind, unread: row.read_at === null, createdAt: row.created_at };
    if (row.post_id === null) return { ...common, ...aboutAction(row) };
    const name = authors.get(row.author_id)?.name ?? FORMER_MEMBER;
    const headline = msg('inbox.aboutPost', { kind: row.kind, name, title: censored(site, row.title) });
    return { ...common, headline, detail: excerptOf(site, row), url: `/p/${row.post_id}` };
  });
}

function aboutAction({
  kind,
  action_id,
  action_kind,
  reason,
  state,
  outcome,
  appealed_id,
  approved_id,
}: Row): Pick<InboxItem, 'headline' | 'detail' | 'url'> {
  const undone = state === 'undone' || outcome === 'undone' ? msg('inbox.undone') : null;
  const why = reason ? msg('inbox.reason', { reason }) : null;
  switch (kind) {
    case 'notice':
      return { headline: noticeOf({ kind: action_kind }), detail: undone ?? why ?? '', url: `/notices/${action_id}` };
    case 'bystander': {
      const advice = msg('inbox.bystanderAdvice');
      const detail = undone ?? (why ? msg('common.sentences', { first: why, second: advice }) : advice);
      return { headline: msg('inbox.bystander'), detail, url: `/notices/${action_id}` };
    }
    case 'appeal':
      return {
        headline: action_kind === 'appeal.grant' ? msg('appeal.granted') : msg('appeal.denied'),
        detail: undone ?? why ?? '',
        url: `/notices/${appealed_id}`,
      };
    case 'approval':
      return {
        headline: action_kind === 'member.approve' ? msg('inbox.accountApproved') : msg('inbox.postApproved'),
        detail: undone ?? '',
        url: approved_id && !undone ? `/p/${approved_id}` : null,
      };
    default:
      return { headline: reportOutcome(action_kind), detail: undone ?? msg('inbox.reportThanks'), url: null };
  }
}

function reportOutcome(actionKind: string): Message {
  if (actionKind === 'post.withdraw') return msg('inbox.reportWithdrawn');
  return actionKind.startsWith('review.') ? msg('inbox.reportDismissed') : msg('inbox.reportUpheld');
}
