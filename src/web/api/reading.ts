import { z } from 'zod';
import type { Db } from '../../db/connection.ts';
import { type Actor, signedIn } from '../../forum/access/actor.ts';
import { browseMembers, memberListInput } from '../../forum/accounts/member-list.ts';
import { readProfile } from '../../forum/accounts/profiles.ts';
import { blankable, id } from '../../forum/fields.ts';
import { readInbox } from '../../forum/inbox/inbox.ts';
import { mapPage, pageOf } from '../../forum/paging.ts';
import { VIEWS } from '../../forum/reading/arrangement.ts';
import { countedCategories } from '../../forum/reading/directory.ts';
import { pollOfPost } from '../../forum/reading/polls.ts';
import { listTopicPosts } from '../../forum/reading/post-list.ts';
import { bookmarkedPosts } from '../../forum/reading/post-summaries.ts';
import { viewOf } from '../../forum/reading/posts.ts';
import { listTags, taggedTopics } from '../../forum/reading/tags.ts';
import { type AuthoredTopic, latestTopics, presentAuthored, topicsWithAuthors } from '../../forum/reading/topics.ts';
import { found } from '../../forum/refusal.ts';
import { searchInput, searchPosts } from '../../forum/search/search.ts';
import { findPost, findTopicThroughMerges } from '../../forum/store/lookup.ts';
import { idOf, paramOf } from '../http/context.ts';
import { type Endpoint, read } from './endpoint.ts';
import * as shapes from './shapes.ts';

const { list, paged } = shapes;

const asTopic = <T extends AuthoredTopic>(topic: T) => ({ ...topic, categoryId: topic.category.id });

export async function topicWithId(db: Db, actor: Actor, topicId: number) {
  const topic = found((await topicsWithAuthors(db, [topicId]))[0]);
  return {
    ...asTopic(presentAuthored(actor.site, topic)),
    poll: topic.poll_id ? await pollOfPost(db, actor, topic.first_post_id) : null,
  };
}

const listedTopic = shapes.topic.extend({
  tags: z.array(z.object({ name: z.string() })),
  talkers: z.array(shapes.author).meta({ description: 'Up to four authors of its latest posts, the last one first.' }),
});
const hit = z.object({
  postId: z.int(),
  topicId: z.int(),
  title: z.string(),
  excerpt: z.string(),
  createdAt: shapes.time,
});
const inboxItem = z.object({
  id: z.int(),
  kind: z.string(),
  headline: shapes.worded,
  detail: shapes.worded,
  url: z.string().nullable(),
  unread: z.boolean(),
  createdAt: shapes.time,
});

export const reading: Endpoint[] = [
  read(
    '/categories',
    {
      summary: 'List categories, all on one page, each followed by those within it',
      input: paged,
      output: list(shapes.category),
    },
    async ({ db, actor }, { page }) => {
      const categories = await countedCategories(db, actor);
      return pageOf(page === 1 ? categories : [], page, categories.length, Infinity);
    },
  ),

  read(
    '/topics',
    {
      summary: 'List topics, latest activity first',
      input: paged.extend({ categoryId: blankable(id) }),
      output: list(listedTopic),
    },
    async ({ db, actor }, { page, categoryId }) => mapPage(await latestTopics(db, actor, page, categoryId), asTopic),
  ),

  read('/topics/:id', { summary: 'Get a topic', output: shapes.wholeTopic }, async (ctx) =>
    topicWithId(ctx.db, ctx.actor, (await findTopicThroughMerges(ctx.db, ctx.actor, idOf(ctx))).id),
  ),

  read(
    '/topics/:id/posts',
    {
      summary: 'List a topic’s posts',
      input: paged.extend({ view: z.enum(VIEWS).default('tree') }),
      output: list(shapes.post.extend({ branchLocked: z.boolean() })),
    },
    async (ctx, { view, page }) =>
      listTopicPosts(ctx.db, ctx.actor, await findTopicThroughMerges(ctx.db, ctx.actor, idOf(ctx)), view, page),
  ),

  read('/posts/:id', { summary: 'Get a post', output: shapes.post }, async (ctx) =>
    viewOf(ctx.db, ctx.actor, (await findPost(ctx.db, ctx.actor, idOf(ctx))).post.id),
  ),

  read(
    '/search',
    { summary: 'Search titles and posts', input: searchInput, output: list(hit), limit: 'search' },
    async ({ db, actor }, input) =>
      mapPage(await searchPosts(db, actor, input), (each) => ({
        ...each,
        title: shapes.unmarked(each.title),
        excerpt: shapes.unmarked(each.excerpt),
      })),
  ),

  read(
    '/tags',
    { summary: 'List tags', input: paged, output: list(z.object({ name: z.string(), topicCount: z.int() })) },
    ({ db, actor }, { page }) => listTags(db, actor, page),
  ),

  read(
    '/tags/:name/topics',
    { summary: 'List a tag’s topics', input: paged, output: list(listedTopic) },
    async (ctx, { page }) => mapPage(await taggedTopics(ctx.db, ctx.actor, paramOf(ctx, 'name'), page), asTopic),
  ),

  read(
    '/members',
    {
      summary: 'List or search members',
      input: memberListInput,
      output: list(shapes.author.extend({ joinedAt: shapes.time, postCount: z.int() })),
      limit: 'search',
    },
    ({ db, actor }, input) => browseMembers(db, actor, input),
  ),

  read('/members/:name', { summary: 'Get a profile', output: shapes.member }, (ctx) =>
    readProfile(ctx.db, ctx.actor, paramOf(ctx, 'name')),
  ),

  read('/me', { summary: 'Get the token’s own profile', output: shapes.member }, ({ db, actor }) =>
    readProfile(db, actor, `~${signedIn(actor).id}`),
  ),

  read(
    '/me/bookmarks',
    {
      summary: 'List bookmarked posts',
      input: paged,
      output: list(
        z.object({
          id: z.int(),
          title: z.string(),
          author: shapes.author,
          excerpt: z.string(),
          createdAt: shapes.time,
        }),
      ),
    },
    ({ db, actor }, { page }) => bookmarkedPosts(db, actor, page),
  ),

  read(
    '/me/inbox',
    { summary: 'List notifications and notices', input: paged, output: list(inboxItem) },
    ({ db, actor }, { page }) => readInbox(db, actor, page),
  ),
];
