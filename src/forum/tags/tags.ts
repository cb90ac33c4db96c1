import { z } from 'zod';
import type { Db, Query, Trx } from '../../db/connection.ts';
import { count, distinct } from '../../db/queries.ts';
import type { ActionRow } from '../../db/rows.ts';
import type { Actor } from '../access/actor.ts';
import { authorize } from '../access/policy.ts';
import { inCategories, moderatedIds, onlyListed } from '../access/visibility.ts';
import { blankable, reason } from '../fields.ts';
import { logAction } from '../moderation/actions.ts';
import { change } from '../moderation/journal.ts';
import { type Page, paginate } from '../paging.ts';
import { invalid, missing } from '../refusal.ts';
import { pageOfTopics, type TopicSummary } from '../topics/summaries.ts';
import { addingTag, cleanTag, isMasked, presentTags, type Tag, tagName } from './tagging.ts';

function tagged(db: Db): Query {
  return db('taggings as g').join('topics as t', 't.id', 'g.topic_id').where('g.active', 1);
}

type Counted = { tag: string; n: number };

async function pageOfTags(taggings: Query, page: number): Promise<Page<Counted>> {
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

/** For staff: uncensored, within the categories that they moderate. */
export function moderatedTags(db: Db, actor: Actor, page: number): Promise<Page<Counted>> {
  authorize(actor, 'moderate');
  return pageOfTags(inCategories(tagged(db), moderatedIds(actor)).whereNot('t.standing', 'gone'), page);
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

export const retagInput = z.object({ tag: tagName, to: blankable(tagName), reason });

/** Renames a tag, merges it into one that exists, or without `to` deletes it. Its topics stay. */
export async function retag(
  trx: Trx,
  actor: Actor,
  { tag, to, reason }: z.output<typeof retagInput>,
): Promise<ActionRow> {
  authorize(actor, 'moderate');
  if (to === tag) throw invalid('to', 'That is already the name of this tag.');
  const rows: { id: number; topic_id: number; category_id: number }[] = await inCategories(
    tagged(trx),
    moderatedIds(actor),
  )
    .where('g.tag', tag)
    .select('g.id', 'g.topic_id', 't.category_id');
  if (rows.length === 0) throw missing('tag');
  const action = await logAction(trx, actor, to ? 'tag.rename' : 'tag.delete', {
    reason,
    total: rows.length,
    categoryIds: distinct(rows.map((row) => row.category_id)),
    details: { name: tag, to },
  });
  const added = to
    ? await addingTag(
        trx,
        rows.map((row) => row.topic_id),
        to,
      )
    : [];
  await change(trx, action, [{ subject: 'taggings', ids: rows.map((row) => row.id), values: { active: 0 } }, ...added]);
  return action;
}
