import { crc32 } from 'node:zlib';
import type { Db, Query } from '../../db/connection.ts';
import type { MemberRow, PostRow } from '../../db/rows.ts';
import { excerpt, quoteSource, visibleText } from '../../text/markup/inspect.ts';
import { renderHtml } from '../../text/markup/render.ts';
import { type Message, msg } from '../../text/messages/message.ts';
import { compileFilter } from '../../text/words/filter.ts';
import type { Actor } from '../access/actor.ts';
import { cache } from '../site/caches.ts';
import { original } from '../site/censor.ts';
import type { Site } from '../site/site.ts';
import { type Byline, type BylineColumns, byline, bylineColumnsOf, withByline } from '../store/byline.ts';

/** A post as readers get it. A placeholder has neither author nor text. */
export interface PostView {
  id: number;
  topicId: number;
  parentId: number | null;
  depth: number;
  state: 'published' | 'waiting' | 'deleted';
  author: Byline | null;
  html: string;
  /** What stands in a placeholder's place. */
  note: Message | null;
  createdAt: number;
  editedAt: number | null;
  editedByStaff: boolean;
  revision: number;
  likeCount: number;
}

const DISPLAYED = [
  'id',
  'topic_id',
  'parent_id',
  'author_id',
  'standing',
  'number',
  'depth',
  'held',
  'revision',
  'edited_at',
  'editor_id',
  'like_count',
  'created_at',
  'format',
  'body',
  'referents',
] as const;

export type Displayed = Pick<PostRow, (typeof DISPLAYED)[number]> &
  BylineColumns & { removal_kind: string | null; removal_reason: string | null };

/** Adds what `presentPost` needs to a query of posts as `p`. */
export function forDisplay(posts: Query): Query {
  return withByline(posts, 'p.author_id')
    .leftJoin('actions as a', 'a.id', 'p.removal_id')
    .select(...DISPLAYED.map((column) => `p.${column}`), 'a.kind as removal_kind', 'a.reason as removal_reason');
}

export function presentPost(reader: Actor, post: Displayed, html = cachedHtml): PostView {
  const { site } = reader;
  const shown = post.standing === 'live' || post.standing === 'waiting';
  return {
    id: post.id,
    topicId: post.topic_id,
    parentId: post.parent_id,
    depth: post.depth,
    state: shown ? (post.held ? 'waiting' : 'published') : 'deleted',
    author: shown ? byline(site, post) : null,
    html: shown ? html(reader, post) : '',
    note: shown ? null : placeholderNote(site, post),
    createdAt: post.created_at,
    editedAt: shown ? post.edited_at : null,
    editedByStaff: shown && post.editor_id !== null && post.editor_id !== post.author_id,
    revision: post.revision,
    likeCount: shown ? post.like_count : 0,
  };
}

/** For a post that the caller has found through an access check. Not cached: a transaction may yet roll it back. */
export async function viewOf(db: Db, reader: Actor, postId: number): Promise<PostView> {
  return presentPost(reader, await forDisplay(db('posts as p')).where('p.id', postId).first(), freshHtml);
}

/** For a post that its author has just written, which takes no query. */
export function viewOfNew(reader: Actor, post: PostRow, author: MemberRow): PostView {
  return presentPost(
    reader,
    { removal_kind: null, removal_reason: null, ...post, ...bylineColumnsOf(author) },
    freshHtml,
  );
}

function placeholderNote(site: Site, { removal_kind, removal_reason }: Displayed): Message {
  if (removal_kind === null) return msg('post.waiting');
  if (removal_kind === 'post.withdraw' || removal_kind === 'member.erase') return msg('post.withdrawn');
  if (!removal_reason) return msg('post.removed');
  return msg('post.removedBecause', { reason: site.filter.censor(removal_reason) });
}

const rendered = cache<string>({ until: 'rules', characters: 3_000_000, sizeOf: (html) => html.length + 100 });

function freshHtml(reader: Actor, post: Displayed): string {
  return renderText(reader, original(post.body), post.format, post.referents);
}

function cachedHtml(reader: Actor, post: Displayed): string {
  const { site, language } = reader;
  // An erasure changes a post's referents, and not its revision.
  const key = `${post.id}:${post.revision}:${language.tag}:${post.referents ? crc32(post.referents) : ''}`;
  return rendered.get(site, key) ?? rendered.offer(site, key, freshHtml(reader, post));
}

export function renderText(
  { site, language }: Actor,
  source: string,
  format: PostRow['format'],
  referents: string | null,
): string {
  return renderHtml(source, format, { filter: site.filter, base: site.config.address.base, language, referents });
}

type Text = Pick<PostRow, 'body' | 'format'>;

/** Censored before it is cut, so that a cut cannot leave the start of a masked word. */
export function excerptOf(site: Site, post: Text, length = 200): string {
  return excerpt(site.filter.censor(visibleText(original(post.body), post.format)), length);
}

/** For staff. */
export function originalExcerpt(post: Text, length = 200): string {
  return excerpt(visibleText(original(post.body), post.format), length);
}

export function quotationOf(site: Site, post: Text): string {
  return quoteSource(original(post.body), post.format, site.filter);
}

const UNCENSORED = compileFilter([]);

/** For staff. */
export function originalHtml({ site, language }: Actor, post: Text & Pick<PostRow, 'referents'>): string {
  const options = { filter: UNCENSORED, base: site.config.address.base, language, referents: post.referents };
  return renderHtml(original(post.body), post.format, options);
}
