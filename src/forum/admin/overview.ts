import type { Db, Query } from '../../db/connection.ts';
import { joinInOrder } from '../../db/dialect.ts';
import { type Actor, zoneOf } from '../access/actor.ts';
import { inCategories, listedTopics, moderatedIds } from '../access/visibility.ts';
import { DAY, instantOf, wallClock } from '../time.ts';

export const CHART_DAYS = 14;

export interface Series {
  name: 'posts' | 'signUps' | 'reports';
  days: { start: number; count: number }[];
  total: number;
  most: number;
}

export async function recentActivity(db: Db, actor: Actor): Promise<Series[]> {
  const zone = zoneOf(actor);
  const first = instantOf(wallClock(Date.now(), zone).toISOString().slice(0, 10), zone) - (CHART_DAYS - 1) * DAY;
  const series = async (name: Series['name'], rows: Query, column: string): Promise<Series> => {
    const counts: { day: number; n: number }[] = await rows
      .where(column, '>=', first)
      .select(db.raw(`${column} - (${column} - ${first}) % ${DAY} as day, count(*) as n`))
      .groupBy('day');
    const days = Array.from({ length: CHART_DAYS }, (_, n) => first + n * DAY).map((start) => ({
      start,
      count: counts.find((row) => Number(row.day) === start)?.n ?? 0,
    }));
    const numbers = days.map((day) => day.count);
    return { name, days, total: numbers.reduce((a, b) => a + b), most: Math.max(1, ...numbers) };
  };
  // By way of the active topics, both indexes hold all that is needed, and no row has to be read.
  const posts = listedTopics(db, actor)
    .where('t.last_posted_at', '>=', first)
    .joinRaw(`${joinInOrder(db)} posts as p on p.topic_id = t.id`)
    .where('p.standing', 'live');
  const reports = db('reviews as q').join('posts as p', 'p.id', 'q.post_id').join('topics as t', 't.id', 'p.topic_id');
  return [
    await series('posts', posts, 'p.created_at'),
    await series('signUps', db('members').whereNot('state', 'imported'), 'created_at'),
    await series('reports', inCategories(reports, moderatedIds(actor)).where('q.kind', 'report'), 'q.created_at'),
  ];
}
