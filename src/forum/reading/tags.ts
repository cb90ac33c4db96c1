import type { Db, Query } from '../../db/connection.ts';
import { count } from '../../db/queries.ts';
import type { Actor } from '../access/actor.ts';
import { onlyListed } from '../access/visibility.ts';
import type { Page } from '../paging.ts';
import { paginate } from '../paging.ts';
import { missing } from '../refusal.ts';
import type { Tag } from '../store/tagging.ts';
import { cleanTag, isMasked, presentTags } from '../store/tagging.ts';
import type { TopicSummary } from './topics.ts';
import { pageOfTopics } from './topics.ts';
export function tagged(db: Db): Query {
  return db('taggings as g').join('topics as t', 't.id', 'g.topic_id').where('g.active', 1);
}

export type TagCount = { tag: string; n: number };

export async function pageOfTags(taggings: Query, page: number): Promise<Page<TagCount>> {
  const total = await count(taggings, 'g.tag');
  const counted = taggings.groupBy('g.tag').select('g.tag').count({ n: '*' });
  return paginate(counted, {
    page,
    total,
    size: 100,
    order: [
      ['n', 'desc'],
      ['g.tag', 'asc'],
    ],
  });
}

export async function listTags(db: Db, actor: Actor, page: number): Promise<Page<Tag & { topicCount: number }>> {
  const tags = await pageOfTags(onlyListed(tagged(db), actor), page);
  const items = tags.items.flatMap(({ tag, n }) =>
    presentTags(actor.site, [tag]).map((shown) => ({ ...shown, topicCount: n })),
  );
  return { ...tags, items };
}

export async function taggedTopics(
  db: Db,
  actor: Actor,
  name: string,
  page: number,
): Promise<Page<TopicSummary> & { tag: string }> {
  const tag = cleanTag(name);
  const topics = await pageOfTopics(db, actor, onlyListed(tagged(db), actor).where('g.tag', tag), { page });
  if (topics.total === 0 || isMasked(actor.site, tag)) throw missing('tag');
  return { ...topics, tag };
}
