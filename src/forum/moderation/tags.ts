import { z } from 'zod';
import type { Db, Trx } from '../../db/connection.ts';
import { distinct } from '../../db/queries.ts';
import type { ActionRow } from '../../db/rows.ts';
import { msg } from '../../text/messages/message.ts';
import type { Actor } from '../access/actor.ts';
import { authorize } from '../access/policy.ts';
import { inCategories, moderatedIds } from '../access/visibility.ts';
import { blankable, reason } from '../fields.ts';
import { logAction } from '../journal/actions.ts';
import { change } from '../journal/changes.ts';
import type { Page } from '../paging.ts';
import type { TagCount } from '../reading/tags.ts';
import { pageOfTags, tagged } from '../reading/tags.ts';
import { invalid, missing } from '../refusal.ts';
import { tagName, updatesToAddTag } from '../store/tagging.ts';

/** For staff: uncensored, within the categories that they moderate. */
export function moderatedTags(db: Db, actor: Actor, page: number): Promise<Page<TagCount>> {
  authorize(actor, 'moderate');
  return pageOfTags(inCategories(tagged(db), moderatedIds(actor)).whereNot('t.standing', 'gone'), page);
}

export const retagInput = z.object({ tag: tagName, to: blankable(tagName), reason });

/** Renames a tag, merges it into one that exists, or without `to` deletes it. Its topics stay. */
export async function retag(
  trx: Trx,
  actor: Actor,
  { tag, to, reason }: z.output<typeof retagInput>,
): Promise<ActionRow> {
  authorize(actor, 'moderate');
  if (to === tag) throw invalid('to', msg('tag.sameName'));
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
    ? await updatesToAddTag(
        trx,
        rows.map((row) => row.topic_id),
        to,
      )
    : [];
  await change(trx, action, [{ subject: 'taggings', ids: rows.map((row) => row.id), values: { active: 0 } }, ...added]);
  return action;
}
