// How many topics have something new for a member, in all and in each category.

import type { Db } from '../../db/connection.ts';
import { joinInOrder } from '../../db/dialect.ts';
import type { Actor } from '../access/actor.ts';
import { listedTopics } from '../access/visibility.ts';
import { MAX_UNREAD } from './catching-up.ts';
import { withSomethingUnread } from './unread.ts';

/** Only this many of the most recently active topics are looked at, or years of reading would slow the home page. */
const MOST_EXAMINED = 1000;

export interface WhatsNew {
  total: number;
  byCategory: Record<number, number>;
  /** Counting stopped, so each number may be higher. */
  capped: boolean;
}

export async function whatsNew(db: Db, actor: Actor): Promise<WhatsNew> {
  const { member } = actor;
  if (!member) return { total: 0, byCategory: {}, capped: false };
  const active = listedTopics(db, actor)
    .where('t.last_posted_at', '>', member.read_all_at)
    .orderBy('t.last_posted_at', 'desc')
    .limit(MOST_EXAMINED)
    .select('t.id');
  const topics = db.from(active.as('active')).joinRaw(`${joinInOrder(db)} topics as t on t.id = active.id`);
  const categoryIds: number[] = await withSomethingUnread(db, topics, member).limit(MAX_UNREAD).pluck('t.category_id');
  const byCategory: Record<number, number> = {};
  for (const id of categoryIds.flatMap((each) => actor.site.categories.get(each)?.lineageIds ?? [])) {
    byCategory[id] = (byCategory[id] ?? 0) + 1;
  }
  return { total: categoryIds.length, byCategory, capped: categoryIds.length === MAX_UNREAD };
}
