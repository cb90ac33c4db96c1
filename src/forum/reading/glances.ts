// What a list shows of a topic besides its own row. A page of topics takes the same few queries, however long they are.

import type { Db } from '../../db/connection.ts';
import { distinct, groupBy } from '../../db/queries.ts';
import type { PostRow, TaggingRow, TopicRow } from '../../db/rows.ts';
import type { Site } from '../site/site.ts';
import { type Byline, bylinesOf } from '../store/byline.ts';
import { presentTags, type Tag } from '../store/tagging.ts';
import { excerptOf } from './posts.ts';

const MOST_TALKERS = 4;
/** Talkers are looked for among this many of a topic's latest posts. */
const RECENT_POSTS = 20;
const EXCERPT_LENGTH = 120;

export interface Glance {
  /** The authors of the latest published posts, beginning with whoever wrote last. */
  talkers: Byline[];
  tags: Tag[];
  /** How a pinned topic begins. Empty for the others. */
  excerpt: string;
}

/** For topics that came from a query through access. */
export async function glancesAt(db: Db, site: Site, topics: TopicRow[]): Promise<(topic: TopicRow) => Glance> {
  const talkerIds = await talkersIn(db, topics);
  const members = await bylinesOf(db, site, [...talkerIds.values()].flat());
  const tags = await tagsIn(db, topics);
  const openings = await pinnedOpenings(db, topics);
  return (topic) => {
    const opening = openings.find((post) => post.id === topic.first_post_id);
    return {
      talkers: (talkerIds.get(topic.id) ?? []).flatMap((id) => members.get(id) ?? []),
      tags: presentTags(site, tags.get(topic.id) ?? []),
      excerpt: opening ? excerptOf(site, opening, EXCERPT_LENGTH) : '',
    };
  };
}

type Recent = Pick<PostRow, 'topic_id' | 'author_id' | 'created_at' | 'number'>;

async function talkersIn(db: Db, topics: TopicRow[]): Promise<Map<number, number[]>> {
  if (topics.length === 0) return new Map();
  // One short walk of an index for each topic. The date skips a wave of spam that was removed from its end.
  const latest = `select * from (select topic_id, author_id, created_at, number from posts
    where topic_id = ? and created_at <= ? and standing = 'live'
    order by created_at desc, number desc limit ${RECENT_POSTS}) as latest`;
  const sql = `* from (${topics.map(() => latest).join(' union all ')}) as recent`;
  const bounds = topics.flatMap((topic) => [topic.id, topic.last_posted_at]);
  const posts: Recent[] = await db.select(db.raw(sql, bounds));
  posts.sort((a, b) => b.created_at - a.created_at || b.number - a.number);
  const authorsOf = (some: Recent[]): number[] => distinct(some.map((post) => post.author_id)).slice(0, MOST_TALKERS);
  return new Map([...groupBy(posts, (post) => post.topic_id)].map(([id, some]) => [id, authorsOf(some)]));
}

async function tagsIn(db: Db, topics: TopicRow[]): Promise<Map<number, string[]>> {
  const ids = topics.map((topic) => topic.id);
  const rows: TaggingRow[] = await db('taggings')
    .whereIn('topic_id', ids)
    .where({ active: 1 })
    .orderBy(['topic_id', 'tag']);
  return new Map([...groupBy(rows, (row) => row.topic_id)].map(([id, some]) => [id, some.map((row) => row.tag)]));
}

async function pinnedOpenings(db: Db, topics: TopicRow[]): Promise<Pick<PostRow, 'id' | 'body' | 'format'>[]> {
  const ids = topics.filter((topic) => topic.pinned).map((topic) => topic.first_post_id);
  if (ids.length === 0) return [];
  return db('posts').whereIn('id', ids).where({ standing: 'live' }).select('id', 'body', 'format');
}
