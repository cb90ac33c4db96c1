import { z } from 'zod';
import type { Db, Query } from '../../db/connection.ts';
import { postsWithTopics } from '../../db/dialect.ts';
import { highestId, idList } from '../../db/queries.ts';
import { msg } from '../../text/messages/message.ts';
import { type Actor, zoneOf } from '../access/actor.ts';
import { authorize } from '../access/policy.ts';
import { idsWithin, inCategories, moderatedIds } from '../access/visibility.ts';
import { blankable, checkbox, id, line, many, moment, whole } from '../fields.ts';
import { invalid, missing } from '../refusal.ts';
import { instantOf } from '../time.ts';
import { findNamed } from './members.ts';
import { whereTextMatches } from './text-matching.ts';

export const filterInput = z.object({
  ids: many(id),
  categoryId: blankable(id),
  author: blankable(line(msg('noun.author'), 200)),
  text: blankable(line(msg('noun.query'), 200)),
  from: blankable(moment),
  to: blankable(moment),
  all: checkbox,
});

export type Filter = z.output<typeof filterInput>;

/** Limits an action to what existed when its count was shown. Ids and dates can each be out of order, so it has both. */
export const cutoffInput = z.object({ lastId: blankable(whole(0, 2 ** 31)), shownAt: blankable(whole(0, 8e15)) });

export type Cutoff = z.output<typeof cutoffInput>;

/** A filter with names resolved and limited to the moderator's categories, which a job can store and run. */
export interface Selection extends Cutoff {
  categoryIds: number[];
  ids?: number[];
  authorIds?: number[];
  text?: string;
  from?: number;
  to?: number;
  evenGone?: true;
  /** Also what its author deleted, and could otherwise bring back. */
  evenWithdrawn?: true;
  repliesOnly?: true;
}

export type Subject = 'topics' | 'posts';

export const ALIAS = { topics: 't', posts: 'p' } as const;

/** SQL for whether a post is in the trash by its author's own doing. */
export const withdrawn = (post: string): string =>
  `(${post}.purged = 0 and exists (select 1 from actions w where w.id = ${post}.removal_id and w.kind = 'post.withdraw'))`;

/** Unlike its standing, this holds for a topic whose every post was withdrawn. */
export const TOPIC_NOT_REMOVED = 't.removal_id + 0 is null and t.merged_into + 0 is null';

export function isNarrowed({ ids, all, ...criteria }: Filter): boolean {
  return ids.length > 0 || Object.values(criteria).some((value) => value !== undefined);
}

export async function selectionOf(db: Db, actor: Actor, filter: Filter): Promise<Selection> {
  authorize(actor, 'moderate');
  const categoryIds = idsWithin(actor.site, moderatedIds(actor), filter.categoryId);
  if (filter.categoryId !== undefined && categoryIds.length === 0) throw missing('category');
  const author = filter.author === undefined ? undefined : await findNamed(db, 'author', filter.author);
  return {
    categoryIds,
    ids: filter.ids.length > 0 ? filter.ids : undefined,
    authorIds: author && [author.id],
    text: filter.text,
    ...periodOf(actor, filter),
  };
}

export function periodOf(actor: Actor, { from, to }: { from?: string; to?: string }): { from?: number; to?: number } {
  const period = {
    from: from ? instantOf(from, zoneOf(actor)) : undefined,
    to: to ? instantOf(to, zoneOf(actor), 'end') : undefined,
  };
  if ((period.from ?? -Infinity) > (period.to ?? Infinity)) throw invalid('to', msg('filter.periodBackwards'));
  return period;
}

export function within(query: Query, column: string, { from, to }: { from?: number; to?: number }): Query {
  if (from !== undefined) query.where(column, '>=', from);
  if (to !== undefined) query.where(column, '<=', to);
  return query;
}

export async function cutoffOf(db: Db, subject: Subject): Promise<Required<Cutoff>> {
  return { lastId: await highestId(db, subject), shownAt: Date.now() };
}

/** Topics as `t`, or posts as `p` with their topics. A topic's text is its title and opening post. */
export function selected(db: Db, subject: Subject, selection: Selection, matching = whereTextMatches): Query {
  const as = ALIAS[subject];
  const rows = subject === 'topics' ? db('topics as t') : postsWithTopics(db);
  inCategories(rows, selection.categoryIds);
  if (!selection.evenGone) rows.whereRaw(selection.evenWithdrawn ? TOPIC_NOT_REMOVED : "t.standing <> 'gone'");
  if (subject === 'posts')
    rows.whereRaw(`(p.removal_id + 0 is null${selection.evenWithdrawn ? ` or ${withdrawn('p')}` : ''})`);
  if (selection.repliesOnly) rows.where('p.depth', '>', 0);
  if (selection.ids) rows.whereRaw(`${as}.id in (${idList(selection.ids)})`);
  if (selection.authorIds) rows.whereIn(`${as}.author_id`, selection.authorIds);
  if (selection.lastId !== undefined) rows.where(`${as}.id`, '<=', selection.lastId);
  if (selection.shownAt !== undefined) rows.whereRaw(`${as}.created_at + 0 <= ?`, [selection.shownAt]);
  if (selection.text) matching(db, rows, subject === 'topics' ? 't.first_post_id' : 'p.id', selection.text);
  return within(rows, `${as}.created_at`, selection);
}
