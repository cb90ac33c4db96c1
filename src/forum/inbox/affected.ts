// What of a member's an action touched, as their notice and their appeal list it.

import type { Db, Query } from '../../db/connection.ts';
import type { AppealRow, PostRow, TopicRow, Written } from '../../db/rows.ts';
import { type Message, msg } from '../../text/messages/message.ts';
import type { Actor } from '../access/actor.ts';
import { zoneOf } from '../access/actor.ts';
import { can } from '../access/policy.ts';
import { seesPost } from '../access/visibility.ts';
import { changesOf } from '../journal/in-force.ts';
import { readsOrOnceRead } from '../journal/oversight.ts';
import { EDIT_SUPERSEDED } from '../journal/reversal.ts';
import { excerptOf, originalExcerpt } from '../reading/posts.ts';
import { censored, original } from '../site/censor.ts';
import { momentMessage } from '../time.ts';

const LISTED = 10;

export interface Affected {
  actionId: number;
  memberId: number;
  title: string | Message;
  /** Set while the reader can open it. */
  url: string | null;
  excerpt: string | Message;
  /** For staff, on a bystander's reply: the start of the topic that would come back with it. */
  opening: string | null;
  /** It is a rejected edit, and its author has written a newer one. */
  superseded: boolean;
}

export type Concern = Pick<AppealRow, 'action_id' | 'member_id' | 'bystander'>;

/** The member's posts that the action touched. A topic stands as its opening post, and an edit as its revision. */
export function concerned(db: Db, { action_id, member_id, bystander }: Concern): Query {
  const changes = changesOf(db, { actionId: action_id, memberId: member_id, bystander: bystander === 1 });
  const about = `c.action_id, ${member_id} as member_id, ${bystander} as bystander`;
  if (bystander) {
    return changes
      .join('posts as own', 'own.topic_id', 'c.subject_id')
      .where({ 'own.author_id': member_id, 'own.removal_id': null })
      .distinct(db.raw(`${about}, own.id as post_id, 0 as revision, 0 as superseded`));
  }
  return changes
    .whereIn('c.subject', ['topics', 'posts', 'reviews'])
    .joinRaw("left join topics t on c.subject = 'topics' and t.id = c.subject_id")
    .joinRaw("left join reviews q on c.subject = 'reviews' and q.id = c.subject_id")
    .distinct(
      db.raw(`${about}, coalesce(q.revision, 0) as revision, ${EDIT_SUPERSEDED} as superseded,
        case c.subject when 'posts' then c.subject_id when 'topics' then t.first_post_id else q.post_id end as post_id`),
    );
}

type Row = Concern &
  Pick<PostRow, 'id' | 'parent_id' | 'author_id' | 'removal_id' | 'created_at' | 'standing' | 'body' | 'format'> &
  Pick<TopicRow, 'title' | 'category_id'> & {
    topic_standing: TopicRow['standing'];
    superseded: number;
    opening: Written | null;
    opening_format: PostRow['format'];
  };

/** The first few for each concern, for the member themselves or for staff. */
export async function affectedBy(db: Db, actor: Actor, concerns: Concern[]): Promise<Affected[]> {
  if (concerns.length === 0) return [];
  const columns = ['action_id', 'member_id', 'bystander', 'post_id', 'revision', 'superseded'];
  const firsts = concerns.map((each) => db.select(columns).from(concerned(db, each).limit(LISTED).as('part')));
  const rows: Row[] = await db
    .from(db.unionAll(firsts).as('c'))
    .join('posts as p', 'p.id', 'c.post_id')
    .join('topics as t', 't.id', 'p.topic_id')
    .leftJoin('revisions as r', { 'r.post_id': 'p.id', 'r.number': 'c.revision' })
    .joinRaw('left join posts o on c.bystander = 1 and o.id = t.first_post_id')
    .where('p.purged', 0)
    .orderBy('p.id')
    .select(
      'c.action_id',
      'c.member_id',
      'c.superseded',
      'p.id',
      'p.parent_id',
      'p.author_id',
      'p.removal_id',
      'p.created_at',
      'p.standing',
      'p.format',
    )
    .select(
      't.title',
      't.category_id',
      't.standing as topic_standing',
      'o.body as opening',
      'o.format as opening_format',
    )
    .select(db.raw('coalesce(r.body, p.body) as body'));

  return rows.map((row) => ({
    actionId: row.action_id,
    memberId: row.member_id,
    url: seesPost(actor, { ...row, standing: row.topic_standing }, row) ? `/p/${row.id}` : null,
    superseded: row.superseded === 1,
    ...(can(actor, 'moderate', row.category_id) ? forStaff(row) : forAuthor(actor, row)),
  }));
}

type Texts = Pick<Affected, 'title' | 'excerpt' | 'opening'>;

function forStaff(row: Row): Texts {
  const opening = row.opening && originalExcerpt({ body: row.opening, format: row.opening_format });
  return { title: original(row.title), excerpt: originalExcerpt(row), opening };
}

function forAuthor(actor: Actor, row: Row): Texts {
  const { site } = actor;
  const inReach = readsOrOnceRead(actor, site.categories.get(row.category_id));
  // A reply's topic is someone else's text, which may have been removed or moved out of reach since.
  const title = inReach && row.parent_id === null ? censored(site, row.title) : msg('notice.yourPost');
  const isRemoved = row.removal_id !== null || row.topic_standing === 'gone';
  if (inReach || isRemoved) return { title, excerpt: excerptOf(site, row), opening: null };
  const written = momentMessage(row.created_at, zoneOf(actor));
  return { title, excerpt: msg('notice.outOfReach', { written }), opening: null };
}
