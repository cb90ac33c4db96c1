import { z } from 'zod';
import type { Trx } from '../../db/connection.ts';
import { chunks, insertMissing } from '../../db/dialect.ts';
import { prepared } from '../../db/prepared.ts';
import { distinct } from '../../db/queries.ts';
import type { TaggingRow } from '../../db/rows.ts';
import { foldKey } from '../../text/fold.ts';
import { msg } from '../../text/messages/message.ts';
import { asIssue } from '../schema-errors.ts';
import type { Site } from '../site/site.ts';
import { screenLabel } from './screening.ts';
import type { RowUpdate } from './updates.ts';

const MAX_TAGS = 10;
const TAG = /^[\p{L}\p{N}][\p{L}\p{M}\p{N}+#._-]{0,29}$/u;
const TAG_RULE = asIssue(msg('tag.invalid'));

export function cleanTag(typed: string): string {
  return foldKey(typed).replace(/^#/, '').replace(/\s+/g, '-');
}

export const tagName = z
  .string()
  .max(200, TAG_RULE)
  .overwrite(cleanTag)
  .refine((tag) => TAG.test(tag), TAG_RULE);

/** A list, or a form's field with commas. */
export const tagList = z.preprocess(
  (value) => (typeof value === 'string' ? value.split(/[,，、]/, 100).filter((tag) => tag.trim()) : value),
  z.array(tagName).max(MAX_TAGS, asIssue(msg('tag.tooMany', { most: MAX_TAGS }))),
);

export interface Tag {
  name: string;
  url: string;
}

/** A tag's hyphens stand for spaces, so a rule that is a phrase must see both spellings. */
export function spellings(tag: string): string {
  return `${tag}, ${tag.replaceAll('-', ' ')}`;
}

export function isMasked(site: Site, tag: string): boolean {
  return site.filter.censor(spellings(tag)) !== spellings(tag);
}

/** A censored tag is left out altogether, as its address would give the word away. */
export function presentTags(site: Site, tags: string[]): Tag[] {
  return tags.filter((tag) => !isMasked(site, tag)).map((name) => ({ name, url: `/tags/${encodeURIComponent(name)}` }));
}

export const tagsOf = prepared<[topicId: number], string[]>((db, topicId) =>
  db('taggings').where({ topic_id: topicId, active: 1 }).orderBy('tag').pluck('tag'),
);

/** The updates that give a topic exactly these tags. A tagging is switched off, not deleted, so it can be undone. */
export async function tagUpdates(trx: Trx, site: Site, topicId: number, tags: string[]): Promise<RowUpdate[]> {
  const current: TaggingRow[] = await trx('taggings').where({ topic_id: topicId, active: 1 });
  const added = distinct(tags).filter((tag) => !current.some((row) => row.tag === tag));
  const dropped = current.filter((row) => !tags.includes(row.tag)).map((row) => row.id);
  const updates: RowUpdate[] = [{ subject: 'taggings', ids: dropped, values: { active: 0 } }];
  for (const tag of added) {
    screenLabel(site, 'tags', spellings(tag));
    updates.push(...(await updatesToAddTag(trx, [topicId], tag)));
  }
  return updates.filter((update) => update.ids.length > 0);
}

export async function updatesToAddTag(trx: Trx, topicIds: number[], tag: string): Promise<RowUpdate[]> {
  await insertMissing(
    trx,
    'taggings',
    topicIds.map((id) => ({ topic_id: id, tag, active: 0 })),
  );
  const updates: RowUpdate[] = [];
  for (const chunk of chunks(topicIds)) {
    const ids: number[] = await trx('taggings').where({ tag }).whereIn('topic_id', chunk).pluck('id');
    updates.push({ subject: 'taggings', ids, values: { active: 1 } });
  }
  return updates;
}
