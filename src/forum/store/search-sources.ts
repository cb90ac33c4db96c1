import type { Db, Query } from '../../db/connection.ts';
import type { PostRow, TopicRow } from '../../db/rows.ts';
import { visibleText } from '../../text/markup/inspect.ts';
import { original } from '../site/censor.ts';
import { linesOf, type WithPoll, withPoll } from './polls.ts';

export interface Searchable {
  id: number;
  /** The topic's title for its opening post, and null for a reply. */
  title: string | null;
  /** What a reader sees of the body, uncensored. */
  text: string;
}

export type Source = Pick<PostRow, 'id' | 'topic_id' | 'author_id' | 'created_at' | 'format' | 'body'> &
  Pick<TopicRow, 'category_id' | 'first_post_id' | 'title'> &
  WithPoll;

/** Selects a `Source` for each of these posts that has not been purged, whoever may see it. */
export function sources(db: Db, ids: number[]): Query {
  return withPoll(db('posts as p'), 'p')
    .join('topics as t', 't.id', 'p.topic_id')
    .whereIn('p.id', ids)
    .where('p.purged', 0)
    .select('p.id', 'p.topic_id', 'p.author_id', 'p.created_at', 'p.format', 'p.body')
    .select('t.category_id', 't.first_post_id', 't.title');
}

export function searchable(post: Source): Searchable {
  return {
    id: post.id,
    title: post.id === post.first_post_id ? original(post.title) : null,
    text: [visibleText(original(post.body), post.format), ...linesOf(post.poll_wording)].join('\n'),
  };
}
