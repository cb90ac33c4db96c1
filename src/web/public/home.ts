import { whySilenced } from '../../forum/access/policy.ts';
import { type Page, withinRange } from '../../forum/paging.ts';
import { currentAnnouncements } from '../../forum/reading/announcements.ts';
import { openCategories } from '../../forum/reading/categories.ts';
import { countedCategories, mainCategories } from '../../forum/reading/directory.ts';
import {
  followedTopics,
  livelyPeriod,
  PERIODS,
  topInput,
  topTopics,
  unansweredTopics,
} from '../../forum/reading/shortlists.ts';
import { latestTopics, type TopicSummary } from '../../forum/reading/topics.ts';
import { whatsNew } from '../../forum/reading/whats-new.ts';
import { type Ctx, pageAsked, queryOf, type Routes } from '../http/context.ts';
import { render } from '../views/render.ts';

type Tab = 'latest' | 'top' | 'unanswered' | 'following';

/** Beside the topics. The rest are on the page of categories. */
const MOST_CATEGORIES = 12;

export function home(routes: Routes): void {
  routes.get('/', async (ctx) => showHome(ctx, 'latest', await latestTopics(ctx.db, ctx.actor, pageAsked(ctx))));

  routes.get('/top', async (ctx) => {
    const period = queryOf(ctx, topInput).period ?? (await livelyPeriod(ctx.db, ctx.actor));
    const topics = await topTopics(ctx.db, ctx.actor, period, pageAsked(ctx));
    // The next page must be of the same period, whatever is lively by then.
    await showHome(ctx, 'top', topics, { period, periods: PERIODS, here: `/top?period=${period}` });
  });

  routes.get('/unanswered', async (ctx) =>
    showHome(ctx, 'unanswered', await unansweredTopics(ctx.db, ctx.actor, pageAsked(ctx))),
  );

  routes.get('/following', async (ctx) =>
    showHome(ctx, 'following', await followedTopics(ctx.db, ctx.actor, pageAsked(ctx))),
  );
}

async function showHome(ctx: Ctx, tab: Tab, topics: Page<TopicSummary>, extra = {}): Promise<void> {
  const { db, actor } = ctx;
  const categories = await countedCategories(db, actor);
  await render(ctx, 'forum/home', {
    tab,
    topics: withinRange(topics),
    announcements: await currentAnnouncements(db, actor),
    categories: mainCategories(actor, categories).slice(0, MOST_CATEGORIES),
    categoryCount: categories.length,
    whatsNew: await whatsNew(db, actor),
    mayStart: actor.member ? !whySilenced(actor) && openCategories(actor).length > 0 : categories.length > 0,
    awaitsSetup: actor.site.setupToken !== null,
    ...extra,
  });
}
