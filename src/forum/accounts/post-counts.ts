import type { Db, Query } from '../../db/connection.ts';
import { joinInOrder } from '../../db/dialect.ts';
import { idList } from '../../db/queries.ts';
import type { Actor } from '../access/actor.ts';
import { listedPosts, readableIds, unlistedTopics } from '../access/visibility.ts';

/**
 * How many of each member's posts the actor can list. Looking up the topic of each post is slow for a prolific member,
 * so where fewer posts are hidden than the members wrote, the hidden ones are counted and taken away.
 */
export async function postCounts(db: Db, actor: Actor, memberIds: number[]): Promise<Map<number, number>> {
  const written = await byAuthor(db('posts as p').where('p.standing', 'live').whereIn('p.author_id', memberIds));
  const total = [...written.values()].reduce((sum, n) => sum + n, 0);
  if (total <= (await mostHidden(db, actor))) return byAuthor(listedPosts(db, actor).whereIn('p.author_id', memberIds));

  const hidden = await byAuthor(
    db
      .from(unlistedTopics(db, actor).as('t'))
      .joinRaw(`${joinInOrder(db)} posts as p on p.topic_id = t.id`)
      .where('p.standing', 'live')
      .whereRaw(`p.author_id + 0 in (${idList(memberIds)})`),
  );
  return new Map([...written].map(([id, n]) => [id, n - (hidden.get(id) ?? 0)]));
}

async function byAuthor(posts: Query): Promise<Map<number, number>> {
  const rows: { id: number; n: number }[] = await posts
    .groupBy('p.author_id')
    .select('p.author_id as id')
    .count({ n: '*' });
  return new Map(rows.map(({ id, n }) => [id, n]));
}

/** An upper bound: the highest post id, less the posts that the actor can list. */
async function mostHidden(db: Db, actor: Actor): Promise<number> {
  const { hidden } = await db('categories')
    .whereIn('id', readableIds(actor))
    .first(db.raw('(select coalesce(max(id), 0) from posts) - coalesce(sum(post_count), 0) as hidden'));
  return hidden;
}
