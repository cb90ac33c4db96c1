// What an undo would show to people who cannot read it now, and who could not before the action either.

import { z } from 'zod';
import type { Db, Query } from '../../db/connection.ts';
import { joinInOrder } from '../../db/dialect.ts';
import { distinct, exists, idList } from '../../db/queries.ts';
import type { ActionRow, ChangeRow, PostRow, TopicRow } from '../../db/rows.ts';
import { msg } from '../../text/messages/message.ts';
import { actorOf } from '../access/actor.ts';
import { openedBy, widens } from '../access/audience.ts';
import { inCategories, readableIds } from '../access/visibility.ts';
import { blankable, checkbox, whole } from '../fields.ts';
import { Refusal } from '../refusal.ts';
import { treeWith } from '../site/category-tree.ts';
import type { Site } from '../site/site.ts';
import { loadPost } from '../store/lookup.ts';
import { branchOf } from '../store/tree.ts';
import type { Part } from './actions.ts';
import { categoriesOf, detailsOf } from './actions.ts';
import { changesInForce, placeBefore } from './in-force.ts';
import type { ActionKind } from './kinds.ts';
import { LAST_WRITTEN } from './staleness.ts';

export interface Exposure {
  count: number;
  /** When the newest of the posts was written or edited. */
  latest: number;
  sampleIds: number[];
}

export const consentInput = z.object({
  widen: checkbox.meta({ description: 'Go ahead even if more people can then read posts that they never could.' }),
  shownAt: blankable(whole(0, 8e15)).meta({ description: 'When those were looked at. A newer one refuses `widen`.' }),
});

export type Consent = z.output<typeof consentInput>;

/** A conflict that the actor can overrule. */
export class WouldExpose extends Refusal {
  constructor(count: number) {
    super('conflict', msg('undo.wouldExpose', { count }), {
      widen: msg('undo.confirmWidening'),
    });
  }
}

export async function refuseIfExposing(
  db: Db,
  site: Site,
  action: ActionRow,
  part: Part,
  { widen, shownAt = Infinity }: Consent,
): Promise<void> {
  const exposure = await exposureOf(db, site, action, part);
  if (exposure && !(widen && exposure.latest <= shownAt)) throw new WouldExpose(exposure.count);
}

export async function exposureOf(db: Db, site: Site, action: ActionRow, part: Part): Promise<Exposure | null> {
  const exposed = await EXPOSED_BY[action.kind as ActionKind]?.(db, site, action, changesInForce(db, part));
  if (!exposed) return null;
  const posts = exposed.posts.where('p.purged', 0);
  const { count, latest } = await posts.clone().first(db.raw(`count(*) as count, max(${LAST_WRITTEN}) as latest`));
  if (count === 0) return null;
  const sampleIds: number[] = await posts.where('p.standing', 'live').orderBy('p.id', 'desc').limit(5).pluck('p.id');
  return { count, latest, sampleIds };
}

/** Finds the posts, as `p`. The query is wrapped, since a promise would run it. */
type Finder = (db: Db, site: Site, action: ActionRow, inForce: Query) => Promise<{ posts: Query } | null>;

const movedBack: Finder = async (db, site, action, inForce) => {
  const moves = inForce
    .join('topics as t', 't.id', 'c.subject_id')
    .where({ 'c.subject': 'topics', 'c.field': 'category_id' });
  const routes: { old_value: string; category_id: number }[] = await moves
    .clone()
    .distinct('c.old_value', 't.category_id');
  const widening = routes.filter((route) => widens(site, route.category_id, Number(route.old_value)));
  if (widening.length === 0) return null;
  const opened = await openedSince(db, action);
  const mergedInto = db('actions')
    .where({ kind: 'topic.merge', state: 'done' })
    .where('id', '>', action.id)
    .select('topic_id');
  const posts = moves
    .join('posts as p', 'p.topic_id', 't.id')
    .whereIn(
      ['c.old_value', 't.category_id'],
      widening.map((route) => [route.old_value, route.category_id]),
    )
    .where((unseen: Query) =>
      unseen
        .whereRaw(`${LAST_WRITTEN} >= ?`, [action.created_at])
        .orWhereIn('c.old_value', opened.map(String))
        .orWhereIn('t.id', mergedInto),
    );
  return { posts };
};

/** A split and a merge each moved one branch, which goes back with all that has grown on it. */
const branchedBack: Finder = async (db, site, action, inForce) => {
  const move: ChangeRow | undefined = await inForce.where({ 'c.subject': 'posts', 'c.field': 'topic_id' }).first();
  if (!move) return null;
  const { post, topic } = await loadPost(db, move.subject_id);
  const home: TopicRow | undefined = await db('topics')
    .where({ id: Number(move.old_value) })
    .first();
  if (!home || !widens(site, topic.category_id, home.category_id)) return null;

  const all: Pick<PostRow, 'id' | 'parent_id'>[] = await db('posts')
    .where({ topic_id: topic.id })
    .select('id', 'parent_id');
  const posts = db('posts as p').whereRaw(`p.id in (${idList(branchOf(post, all).map(({ id }) => id))})`);
  const movedByUndo = db('changes')
    .where({ subject: 'topics', subject_id: home.id, field: 'category_id' })
    .where('ended_by', '>', action.id);
  const homeChanged = (await openedSince(db, action)).includes(home.category_id) || (await exists(movedByUndo));
  return { posts: homeChanged ? posts : posts.whereRaw(`${LAST_WRITTEN} >= ?`, [action.created_at]) };
};

/** The categories that would gain readers if the action, being the move of one, were undone now. */
export async function openedByUndoing(db: Db, site: Site, action: ActionRow): Promise<number[]> {
  const back = action.kind === 'category.move' && (await placeBefore(db, site, action));
  if (!back) return [];
  return openedBy(site, back.category, treeWith(site.categories, back.category.id, { parent_id: back.parentId }));
}

const categoryMovedBack: Finder = async (db, site, action) => {
  const gaining = await openedByUndoing(db, site, action);
  if (gaining.length === 0) return null;
  const posts = inCategories(db('topics as t').join('posts as p', 'p.topic_id', 't.id'), gaining);
  // Once topics or readers have changed there too, even an old post may be new to those who come back.
  const disturbed = (await followedByOtherReaders(db, [action])).length > 0;
  return { posts: disturbed ? posts : posts.whereRaw(`${LAST_WRITTEN} >= ?`, [action.created_at]) };
};

const roleGivenBack: Finder = async (db, site, action, inForce) => {
  const roleIds: number[] = await inForce
    .join('memberships as s', 's.id', 'c.subject_id')
    .where('c.old_value', '1')
    .pluck('s.role_id');
  if (roleIds.length === 0) return null;
  const now = actorOf(site, await db('members').where({ id: action.member_id }).first());
  const then = { ...now, roles: [...now.roles, ...site.roles.filter((role) => roleIds.includes(role.id))] };
  const readable = readableIds(now);
  const gained = readableIds(then).filter((id) => !readable.includes(id));
  const posts = db('topics as t').join('posts as p', 'p.topic_id', 't.id').whereIn('t.category_id', gained);
  return { posts: posts.whereRaw(`${LAST_WRITTEN} >= ?`, [action.created_at]) };
};

/** A deleted post, or the text before an edit, comes back in whatever place its topic has by now. */
const textBroughtBack: Finder = async (db, site, action, inForce) => {
  const before = await categoriesOf(db, action);
  const wider = [...site.categories.keys()].filter((id) => before.some((earlier) => widens(site, earlier, id)));
  const opened = await openedSince(db, action);
  if (wider.length + opened.length === 0) return null;
  const changed = (subject: string): Query =>
    inForce.clone().where('c.subject', subject).whereIn('c.field', ['removal_id', 'revision']).select('c.subject_id');
  const displaced = db('changes as m')
    .whereRaw("m.subject_id = t.id and m.subject = 'topics' and m.field in ('category_id', 'reshaped_by')")
    .whereRaw('(m.action_id > :id or m.ended_by > :id)', { id: action.id });
  const inTopics = db('posts')
    .whereIn('topic_id', changed('topics'))
    .whereNull('removal_id')
    .select('id as subject_id');
  const posts = db
    .from(db.union([changed('posts'), inTopics]).as('back'))
    .joinRaw(`${joinInOrder(db)} posts as p on p.id = back.subject_id`)
    .join('topics as t', 't.id', 'p.topic_id')
    .whereRaw(`(t.category_id in (${idList(opened)}) or (t.category_id in (${idList(wider)}) and exists ?))`, [
      displaced,
    ]);
  return { posts };
};

const EXPOSED_BY: Partial<Record<ActionKind, Finder>> = {
  'topics.move': movedBack,
  'category.delete': movedBack,
  'category.move': categoryMovedBack,
  'topic.split': branchedBack,
  'topic.merge': branchedBack,
  'member.roles': roleGivenBack,
  'posts.delete': textBroughtBack,
  'topics.delete': textBroughtBack,
  'members.spam': textBroughtBack,
  'post.edit': textBroughtBack,
};

/** Whatever can give a topic other readers. An undo or an appeal may do so by taking back one of the others. */
const CHANGING_READERS = [
  'category.edit',
  'category.move',
  'category.delete',
  'topics.move',
  'topic.split',
  'topic.merge',
  'undo',
  'appeal.grant',
];

/** In one query, rules out most of a list of actions, so that `exposureOf` need not look at each. */
export async function mightExpose(db: Db, actions: ActionRow[]): Promise<ActionRow[]> {
  const followed = await followedByOtherReaders(db, actions);
  return actions.filter(({ id, kind }) => EXPOSED_BY[kind as ActionKind] !== textBroughtBack || followed.includes(id));
}

/** The ids of those actions after which something may have given one of their categories' topics other readers. */
function followedByOtherReaders(db: Db, actions: ActionRow[]): Promise<number[]> {
  return db('action_categories as own')
    .whereIn(
      'own.action_id',
      actions.map(({ id }) => id),
    )
    .whereExists(
      db('actions as later')
        .join('action_categories as f', 'f.action_id', 'later.id')
        .whereIn('later.kind', CHANGING_READERS)
        .whereRaw('later.id > own.action_id and f.category_id = own.category_id'),
    )
    .pluck('own.action_id');
}

/** The categories that may have gained readers since the action. What goes back into one is new to those, however old. */
async function openedSince(db: Db, action: ActionRow): Promise<number[]> {
  const links: (Pick<ActionRow, 'kind' | 'details'> & { category_id: number })[] = await db('actions as a')
    .join('action_categories as f', 'f.action_id', 'a.id')
    .whereIn('a.kind', ['category.edit', 'category.move', 'undo'])
    .where('a.id', '>', action.id)
    .select('a.kind', 'a.details', 'f.category_id');
  // The first release did not record what an edit opened, so such an edit counts.
  const opening = links.filter((link) => detailsOf(link).opened?.includes(link.category_id) ?? link.kind !== 'undo');
  return distinct(opening.map((link) => link.category_id));
}
