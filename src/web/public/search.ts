import { readableCategories } from '../../forum/access/visibility.ts';
import { mapPage } from '../../forum/paging.ts';
import { categoryLabel } from '../../forum/reading/categories.ts';
import { searchInput, searchPosts } from '../../forum/search/search.ts';
import { bylinesOf } from '../../forum/store/byline.ts';
import { type Ctx, queryOf, type Routes } from '../http/context.ts';
import { limit, orShow } from '../http/forms.ts';
import { render } from '../views/render.ts';

export function search(routes: Routes): void {
  routes.get(
    '/search',
    orShow(showSearch, async (ctx) => {
      const { db, actor } = ctx;
      const input = queryOf(ctx, searchInput);
      const { order, page, ...criteria } = input;
      if (!Object.values(criteria).some(Boolean)) return showSearch(ctx);
      await limit(ctx, 'search');
      const hits = await searchPosts(db, actor, input);
      const authors = await bylinesOf(
        db,
        actor.site,
        hits.items.map((hit) => hit.authorId),
      );
      const results = mapPage(hits, (hit) => ({
        ...hit,
        author: authors.get(hit.authorId),
        category: categoryLabel(actor.site, hit.categoryId),
      }));
      return showSearch(ctx, { results });
    }),
  );
}

function showSearch(ctx: Ctx, found = {}): Promise<void> {
  return render(ctx, 'forum/search', {
    categories: readableCategories(ctx.actor).map(({ id, name }) => ({ id, name })),
    ...found,
  });
}
