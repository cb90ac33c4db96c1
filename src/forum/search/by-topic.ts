// Search results as the page shows them: each topic once, where its first hit would stand.

import type { Db } from '../../db/connection.ts';
import { groupBy } from '../../db/queries.ts';
import type { PostRow } from '../../db/rows.ts';
import type { Actor } from '../access/actor.ts';
import { inOrder, PAGE_SIZE, type Page, pageOf } from '../paging.ts';
import { type CategoryLabel, categoryLabel } from '../reading/categories.ts';
import { type Byline, bylinesOf } from '../store/byline.ts';
import { hitsFor, rankedMatches, type SearchHit, type SearchInput, type Segment, searchPosts } from './search.ts';

const HITS_PER_TOPIC = 3;

export interface FoundTopic {
  id: number;
  title: Segment[];
  category: CategoryLabel;
  hits: (SearchHit & { author?: Byline })[];
  /** Its hits that are not shown. */
  more: number;
}

type Match = Pick<PostRow, 'id' | 'topic_id'>;

export type FoundTopics = Page<FoundTopic> & { hitCount: number };

/** The pages are of topics or, in a search of one topic, of its hits. */
export async function searchByTopic(db: Db, actor: Actor, input: SearchInput): Promise<FoundTopics> {
  if (input.topic) {
    const hits = await searchPosts(db, actor, input);
    return { ...hits, items: await gathered(db, actor, hits.items), hitCount: hits.total };
  }

  const { ids, capped } = await rankedMatches(db, actor, input);
  const posts: Match[] = await db('posts').whereIn('id', ids).select('id', 'topic_id');
  const byTopic = groupBy(inOrder(ids, posts), (post) => post.topic_id);
  const onPage = [...byTopic.values()].slice((input.page - 1) * PAGE_SIZE, input.page * PAGE_SIZE);
  const idsOf = (matches: Match[]): number[] => matches.map((post) => post.id);
  const firstIds = onPage.flatMap((matches) => idsOf(matches.slice(0, HITS_PER_TOPIC)));
  const firsts = await hitsFor(db, actor.site, firstIds, input.q);
  // A match within a masked word shows only now. It must neither be counted nor hide its topic's other hits.
  const checkedIds = firsts.length < firstIds.length ? onPage.flatMap(idsOf) : firstIds;
  const hits = checkedIds === firstIds ? firsts : await hitsFor(db, actor.site, checkedIds, input.q);
  const shown = new Set(hits.map((hit) => hit.postId));
  const masked = new Set(checkedIds.filter((id) => !shown.has(id)));

  const topics = (await gathered(db, actor, hits)).map((topic) => {
    const matches = (byTopic.get(topic.id) ?? []).filter((post) => !masked.has(post.id));
    return { ...topic, hits: topic.hits.slice(0, HITS_PER_TOPIC), more: Math.max(0, matches.length - HITS_PER_TOPIC) };
  });
  const total = byTopic.size - (onPage.length - topics.length);
  return { ...pageOf(topics, input.page, total), capped, hitCount: ids.length - masked.size };
}

async function gathered(db: Db, { site }: Actor, hits: SearchHit[]): Promise<FoundTopic[]> {
  const authorIds = hits.map((hit) => hit.authorId);
  const authors = await bylinesOf(db, site, authorIds);
  const topics = new Map<number, FoundTopic>();
  for (const hit of hits) {
    const { topicId: id, title, categoryId } = hit;
    const topic = topics.get(id) ?? { id, title, category: categoryLabel(site, categoryId), hits: [], more: 0 };
    topic.hits.push({ ...hit, author: authors.get(hit.authorId) });
    topics.set(id, topic);
  }
  return [...topics.values()];
}
