import { diffWordsWithSpace } from 'diff';
import type { Db } from '../../db/connection.ts';
import { count } from '../../db/queries.ts';
import type { RevisionRow } from '../../db/rows.ts';
import type { Actor } from '../access/actor.ts';
import { maySeeOriginal } from '../access/policy.ts';
import { type Page, pageOf } from '../paging.ts';
import { missing } from '../refusal.ts';
import { original } from '../site/censor.ts';
import { type Byline, type BylineColumns, byline, withByline } from '../store/byline.ts';
import { findPost, type PostInTopic } from '../store/lookup.ts';
import { type WithPoll, withPoll } from '../store/polls.ts';
import type { PostTexts } from '../store/rule-hits.ts';

const PER_PAGE = 10;

export interface Difference {
  text: string;
  change: 'added' | 'removed' | null;
}

export interface Revision {
  number: number;
  editor: Byline;
  createdAt: number;
  shown: boolean;
  differences: Difference[];
}

export function differences(before: string, after: string): Difference[] {
  // Past this many edits the search is slow, and the result reads no better than "all replaced".
  const parts = diffWordsWithSpace(before, after, { maxEditLength: 600 }) ?? [
    { value: before, removed: true, added: false },
    { value: after, removed: false, added: true },
  ];
  return parts.map((part) => ({ text: part.value, change: part.added ? 'added' : part.removed ? 'removed' : null }));
}

export function wholeText({ title, body, poll_wording }: PostTexts): string {
  return [title, body, poll_wording].flatMap((part) => (part ? original(part) : [])).join('\n\n');
}

/** Newest first, each against the one before it. */
export async function historyOf(
  db: Db,
  actor: Actor,
  postId: number,
  page: number,
): Promise<PostInTopic & { revisions: Page<Revision> }> {
  const { post, topic } = await findPost(db, actor, postId);
  if (!maySeeOriginal(actor, topic, post)) throw missing();
  const all = db('revisions as r').where('r.post_id', post.id);
  const rows: (RevisionRow & WithPoll & BylineColumns)[] = await withByline(
    withPoll(all.clone().select('r.*'), 'r'),
    'r.editor_id',
  )
    .orderBy('r.number', 'desc')
    .offset((page - 1) * PER_PAGE)
    .limit(PER_PAGE + 1);
  const items = rows.slice(0, PER_PAGE).map((row, index) => ({
    number: row.number,
    editor: byline(actor.site, row),
    createdAt: row.created_at,
    shown: row.number === post.revision,
    differences: differences(wholeText(rows[index + 1] ?? row), wholeText(row)),
  }));
  return { post, topic, revisions: pageOf(items, page, await count(all), PER_PAGE) };
}
