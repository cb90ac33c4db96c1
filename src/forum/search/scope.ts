// The criteria other than the text.

import type { Db, Query } from '../../db/connection.ts';
import { highestId } from '../../db/queries.ts';
import type { IdRange } from '../../db/search-index/lookup.ts';
import type { Shortlist } from '../../db/search-index/strategy.ts';
import { foldKey } from '../../text/fold.ts';
import { type Actor, zoneOf } from '../access/actor.ts';
import { inCategories, listedPosts, readableWithin } from '../access/visibility.ts';
import { findTopicThroughMerges } from '../store/lookup.ts';
import { keyOfName } from '../store/members.ts';
import { instantOf } from '../time.ts';

export interface Criteria {
  author?: string;
  categoryId?: number;
  tag?: string;
  topic?: number;
  from?: string;
  to?: string;
}

export interface SearchScope {
  /** The posts, as `p`, that the actor may find and that meet the criteria. */
  posts: Query;
  /** `range` and `shortlist` each include all those posts and maybe more. They only save work. */
  range: IdRange;
  shortlist?: Shortlist;
  lastId: number;
}

/** With more posts than this, gathering their ids takes longer than meeting enough of them by chance. */
const LONGEST_SHORTLIST = 50_000;

export async function searchScopeOf(
  db: Db,
  actor: Actor,
  { author, categoryId, tag, topic, from, to }: Criteria,
): Promise<SearchScope> {
  const posts = listedPosts(db, actor);
  const shortlists: Shortlist[] = [];
  const inTopics = (topicIds: Query): Query => db('posts').select('id').whereIn('topic_id', topicIds);

  const categoryIds = readableWithin(actor, categoryId);
  if (categoryId) inCategories(posts, categoryIds);
  const counter = await db('categories').whereIn('id', categoryIds).sum({ posts: 'post_count' }).first();
  shortlists.push({
    ids: inTopics(db('topics').select('id').where('standing', 'live').whereIn('category_id', categoryIds)),
    size: Number(counter?.posts ?? 0),
  });

  if (author) {
    const member = await db('members').where('name_key', keyOfName(author)).first('id');
    const authorId = member?.id ?? 0;
    posts.whereRaw('p.author_id + 0 = ?', [authorId]);
    shortlists.push(await measured(db, db('posts').select('id').where({ author_id: authorId, standing: 'live' })));
  }

  if (tag) {
    const tagged = db('taggings')
      .select('topic_id')
      .where({ tag: foldKey(tag), active: 1 });
    posts.join('taggings as g', 'g.topic_id', 't.id').where({ 'g.tag': foldKey(tag), 'g.active': 1 });
    shortlists.push(await measured(db, inTopics(tagged)));
  }

  if (topic) {
    const { id, post_count } = await findTopicThroughMerges(db, actor, topic);
    posts.whereRaw('p.topic_id + 0 = ?', [id]);
    shortlists.push({ ids: db('posts').select('id').where({ topic_id: id }), size: post_count });
  }

  const dated = db('posts as p');
  for (const query of [posts, dated]) {
    if (from) query.where('p.created_at', '>=', instantOf(from, zoneOf(actor)));
    if (to) query.where('p.created_at', '<=', instantOf(to, zoneOf(actor), 'end'));
  }

  const [shortlist] = shortlists.filter(({ size }) => size < LONGEST_SHORTLIST).sort((a, b) => a.size - b.size);
  const lastId = await highestId(db, 'posts');
  const range = from || to ? await rangeOf(dated) : { lowest: 0, highest: lastId };
  return { posts, range, shortlist, lastId };
}

async function measured(db: Db, ids: Query): Promise<Shortlist> {
  const row = await db.from(ids.clone().limit(LONGEST_SHORTLIST).as('listed')).count({ size: '*' }).first();
  return { ids, size: Number(row?.size) };
}

async function rangeOf(posts: Query): Promise<IdRange> {
  // The `+ 0` keeps planners on the index of dates. They would otherwise walk the posts until one is in the period.
  const row = await posts.first(posts.client.raw('min(p.id + 0) as lowest, max(p.id + 0) as highest'));
  return { lowest: Number(row.lowest), highest: Number(row.highest) };
}
