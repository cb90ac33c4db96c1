// A name that is carried over, by an edit or in a quotation, means whom it meant there, whoever has it now.

import type { Db } from '../../db/connection.ts';
import { distinct } from '../../db/queries.ts';
import type { PostRow, RevisionRow } from '../../db/rows.ts';
import type { Inspection } from '../../text/markup/inspect.ts';
import { type Actor, signedIn } from '../access/actor.ts';
import { listedPosts, seesPost } from '../access/visibility.ts';
import { absoluteUrl } from '../site/site.ts';
import { findPost } from '../store/lookup.ts';
import { referentsOf } from '../store/older-texts.ts';
import { findReferents, refersToAny } from '../store/referents.ts';

const MOST_QUOTED = 10;

export async function referentsOfNew(
  db: Db,
  actor: Actor,
  text: Inspection,
  parent?: Pick<PostRow, 'id'>,
): Promise<string | null> {
  if (!refersToAny(text)) return null;
  return findReferents(db, text, {
    writerIds: [signedIn(actor).id],
    quoted: await quotedBy(db, actor, text, parent?.id ?? null),
  });
}

/** `begunFrom` is the revision that the editor had before them, if that is not the one that readers see. */
export async function referentsOfEdit(
  db: Db,
  actor: Actor,
  text: Inspection,
  post: PostRow,
  begunFrom?: RevisionRow,
): Promise<string | null> {
  if (!refersToAny(text)) return null;
  const edited = await referentsOf(db, post, begunFrom);
  return findReferents(db, text, {
    writerIds: [signedIn(actor).id],
    edited,
    quoted: await quotedBy(db, actor, text, post.parent_id),
  });
}

/** For a preview, of an edit of `postId` or of a reply to `parentId`. */
export async function referentsOfDraft(
  db: Db,
  actor: Actor,
  text: Inspection,
  { postId, parentId }: { postId?: number; parentId?: number },
): Promise<string | null> {
  const edited = postId ? await findPost(db, actor, postId, { orOpening: true }) : null;
  if (edited && seesPost(actor, edited.topic, edited.post)) return referentsOfEdit(db, actor, text, edited.post);
  return referentsOfNew(db, actor, text, parentId ? { id: parentId } : undefined);
}

/** The referents of the posts that a text links to or answers, as far as its writer may read them. */
async function quotedBy(db: Db, actor: Actor, text: Inspection, parentId: number | null): Promise<(string | null)[]> {
  if (text.quotedMentions.length === 0) return [];
  const root = absoluteUrl(actor.site, '');
  const linked = text.links.flatMap((link) => /^\/p\/(\d{1,9})\b/.exec(link.replace(root, ''))?.[1] ?? []).map(Number);
  const ids = distinct([...linked.slice(0, MOST_QUOTED), parentId ?? 0]);
  const posts: PostRow[] = await listedPosts(db, actor).whereIn('p.id', ids).select('p.*');
  const referents: (string | null)[] = [];
  for (const post of posts.sort((a, b) => ids.indexOf(a.id) - ids.indexOf(b.id))) {
    referents.push(await referentsOf(db, post));
  }
  return referents;
}
