import { z } from 'zod';
import type { Db } from '../../db/connection.ts';
import { msg } from '../../text/messages/message.ts';
import { highlight, highlightedExcerpt, type Segment } from '../../text/search/highlight.ts';
import { parseQuery, type SearchQuery } from '../../text/search/query.ts';
import { relevanceTo } from '../../text/search/relevance.ts';
import { patternOf, satisfies, tokensOf } from '../../text/search/tokens.ts';
import type { Actor } from '../access/actor.ts';
import { blankable, id, moment, optionalLine, pageNumber } from '../fields.ts';
import { inOrder, PAGE_SIZE, type Page, pageOf } from '../paging.ts';
import { asIssue } from '../schema-errors.ts';
import { censored } from '../site/censor.ts';
import type { Site } from '../site/site.ts';
import { type Source, sources } from '../store/search-sources.ts';
import { type Candidate, findCandidates } from './candidates.ts';
import { censoredPost, mayBeMasked } from './masked.ts';
import { searchScopeOf } from './scope.ts';

export type { Segment };

export const MAX_RESULTS = 500;
const TITLE_RESULTS = 100;

const orDefault = <S extends z.ZodType>(schema: S) =>
  z.preprocess((value) => (value === '' ? undefined : value), schema);

export const searchInput = z.object({
  // Not `optionalLine`: what is over the limit is left unread, so that no query is an error.
  q: z
    .string({ error: asIssue(msg('search.notText')) })
    .trim()
    .default(''),
  author: optionalLine(msg('noun.author'), 250),
  categoryId: blankable(id),
  tag: optionalLine(msg('noun.tag'), 250),
  topic: blankable(id),
  from: blankable(moment),
  to: blankable(moment),
  order: orDefault(z.enum(['relevance', 'newest', 'oldest']).default('relevance')),
  page: orDefault(pageNumber),
});

export type SearchInput = z.output<typeof searchInput>;

export interface SearchHit {
  postId: number;
  topicId: number;
  categoryId: number;
  authorId: number;
  createdAt: number;
  title: Segment[];
  excerpt: Segment[];
}

/** `capped` says that more posts match than the `MAX_RESULTS` that can be paged through. */
export async function searchPosts(
  db: Db,
  actor: Actor,
  input: SearchInput,
): Promise<Page<SearchHit> & { capped: boolean }> {
  const { ids, capped } = await rankedMatches(db, actor, input);
  const onPage = ids.slice((input.page - 1) * PAGE_SIZE, input.page * PAGE_SIZE);
  const hits = await hitsFor(db, actor.site, onPage, input.q);
  return { ...pageOf(hits, input.page, ids.length - (onPage.length - hits.length)), capped };
}

/** The ids of the matching posts, in the order that was asked for. */
export async function rankedMatches(
  db: Db,
  actor: Actor,
  input: SearchInput,
): Promise<{ ids: number[]; capped: boolean }> {
  const query = parseQuery(input.q);
  if (!asksForSomething(input, query)) return { ids: [], capped: false };

  const order = input.order === 'relevance' && query.wanted.length === 0 ? 'newest' : input.order;
  const { matches, capped } = await findMatches(db, actor, query, { ...input, order });
  const ids = sorted(matches, query, order)
    .slice(0, MAX_RESULTS)
    .map((match) => match.id);
  return { ids, capped };
}

/** For ids from `rankedMatches`. It leaves out any that matched only within a masked word. */
export async function hitsFor(db: Db, site: Site, ids: number[], q: string): Promise<SearchHit[]> {
  const query = parseQuery(q);
  return inOrder<Source>(ids, await sources(db, ids)).flatMap((post) => hitOf(site, post, q, query) ?? []);
}

/** A search needs a wanted word or another criterion. Text with no word at all, such as "?!", matches nothing. */
function asksForSomething({ q, author, categoryId, tag, topic, from, to }: SearchInput, query: SearchQuery): boolean {
  if (query.wanted.length > 0) return true;
  return (q === '' || query.unwanted.length > 0) && Boolean(author || categoryId || tag || topic || from || to);
}

async function findMatches(
  db: Db,
  actor: Actor,
  query: SearchQuery,
  input: SearchInput,
): Promise<{ matches: Candidate[]; capped: boolean }> {
  const { site } = actor;
  const indexed = { ...query, unwanted: query.unwanted.filter((term) => !mayBeMasked(site, [term])) };
  const lookups = [{ pattern: patternOf(indexed), limit: MAX_RESULTS + 1 }];
  // Titles have a search of their own, so that an old topic on the subject is not lost among newer mentions.
  if (input.order === 'relevance') lookups.push({ pattern: patternOf(indexed, 'title'), limit: TITLE_RESULTS });

  const scope = await searchScopeOf(db, actor, input);
  const found = await findCandidates(db, scope, lookups, input.order === 'oldest' ? 'asc' : 'desc');
  const doubtful = indexed.unwanted.length < query.unwanted.length || mayBeMasked(site, query.wanted);
  const matches = doubtful ? await matchingOnceCensored(db, site, found, query) : found;
  return { matches, capped: found.length > MAX_RESULTS && matches.length > 0 };
}

async function matchingOnceCensored(db: Db, site: Site, found: Candidate[], query: SearchQuery): Promise<Candidate[]> {
  const pattern = patternOf(query);
  const ids = found.map((candidate) => candidate.id);
  const posts: Source[] = await sources(db, ids);
  return posts.flatMap((post) => {
    const { title, text } = censoredPost(site, post);
    const tokens = tokensOf(title, text);
    return satisfies(tokens, pattern) ? [{ id: post.id, createdAt: post.created_at, tokens }] : [];
  });
}

function sorted(matches: Candidate[], query: SearchQuery, order: SearchInput['order']): Candidate[] {
  const byTime = matches.toSorted((a, b) => a.createdAt - b.createdAt || a.id - b.id);
  if (order === 'oldest') return byTime;
  if (order === 'newest') return byTime.reverse();
  const relevance = relevanceTo(query.wanted);
  const scored = byTime.reverse().map((match) => ({ ...match, score: relevance(match.tokens) }));
  return scored.sort((a, b) => b.score - a.score);
}

function hitOf(site: Site, post: Source, q: string, query: SearchQuery): SearchHit | null {
  const { title, text, altered } = censoredPost(site, post);
  // `mayBeMasked` cannot know that "hole" is part of a masked "a$$hole", so each hit is checked again here.
  if (altered && !satisfies(tokensOf(title, text), patternOf(query))) return null;
  return {
    postId: post.id,
    topicId: post.topic_id,
    categoryId: post.category_id,
    authorId: post.author_id,
    createdAt: post.created_at,
    title: highlight(title ?? censored(site, post.title), q),
    excerpt: highlightedExcerpt(text, q),
  };
}
