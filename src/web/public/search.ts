import { readableCategories } from '../../forum/access/visibility.ts';
import { asChoice } from '../../forum/reading/categories.ts';
import { topicLink } from '../../forum/reading/topics.ts';
import { searchByTopic } from '../../forum/search/by-topic.ts';
import { searchInput } from '../../forum/search/search.ts';
import { findTopicThroughMerges } from '../../forum/store/lookup.ts';
import { type Ctx, queryOf, type Routes } from '../http/context.ts';
import { limit, orShow } from '../http/forms.ts';
import { render } from '../views/render.ts';

export function search(routes: Routes): void {
  routes.get(
    '/search',
    orShow(showSearch, async (ctx) => {
      const input = queryOf(ctx, searchInput);
      // A topic by itself says where to search, and not yet for what.
      const { order, page, topic, ...criteria } = input;
      if (!Object.values(criteria).some(Boolean)) return showSearch(ctx);
      await limit(ctx, 'search');
      return showSearch(ctx, { results: await searchByTopic(ctx.db, ctx.actor, input) });
    }),
  );
}

async function showSearch(ctx: Ctx, found = {}): Promise<void> {
  const { db, actor } = ctx;
  // By itself, so that a form that was refused for another field keeps its topic.
  const topicId = searchInput.shape.topic.safeParse(ctx.query.topic).data;
  const topic = topicId && (await findTopicThroughMerges(db, actor, topicId));
  await render(ctx, 'forum/search', {
    categories: readableCategories(actor).map(asChoice),
    within: topic && { id: topic.id, ...topicLink(actor.site, topic) },
    ...found,
  });
}
