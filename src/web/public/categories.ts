import { admits, whySilenced } from '../../forum/access/policy.ts';
import { withinRange } from '../../forum/paging.ts';
import { currentAnnouncements } from '../../forum/reading/announcements.ts';
import { categoryLabel, findCategory, labelsAbove } from '../../forum/reading/categories.ts';
import {
  categorySearchInput,
  countedCategories,
  EASILY_SCANNED,
  entriesMatching,
  sectionsOf,
} from '../../forum/reading/directory.ts';
import { followedAround } from '../../forum/reading/following.ts';
import { latestTopics } from '../../forum/reading/topics.ts';
import { whatsNew } from '../../forum/reading/whats-new.ts';
import { followCategory } from '../../forum/writing/following.ts';
import { msg } from '../../text/messages/message.ts';
import type { Routes } from '../http/context.ts';
import { bodyOf, idOf, pageAsked, queryOf } from '../http/context.ts';
import { commit, switchInput } from '../http/forms.ts';
import { render } from '../views/render.ts';

export function categories(routes: Routes): void {
  routes.get('/categories', async (ctx) => {
    const { db, actor } = ctx;
    const { q } = queryOf(ctx, categorySearchInput);
    const all = await countedCategories(db, actor);
    await render(ctx, 'forum/categories', {
      findable: all.length > EASILY_SCANNED || q !== '',
      matches: q ? await entriesMatching(db, actor, all, q) : null,
      sections: q ? [] : await sectionsOf(db, actor, all, null),
      whatsNew: await whatsNew(db, actor),
    });
  });

  routes.get('/c/:id{/:slug}', async (ctx) => {
    const { db, actor } = ctx;
    const category = findCategory(actor, idOf(ctx));
    const [counted, ...inside] = await countedCategories(db, actor, category.id);
    const showsChildren = inside.length > 0 && pageAsked(ctx) === 1;
    await render(ctx, 'forum/category', {
      category: counted,
      above: labelsAbove(actor.site, category.id),
      sections: showsChildren ? await sectionsOf(db, actor, inside, category.id) : [],
      whatsNew: showsChildren ? await whatsNew(db, actor) : null,
      announcements: await currentAnnouncements(db, actor),
      topics: withinRange(await latestTopics(db, actor, pageAsked(ctx), category.id)),
      followed: await followedAround(db, actor, category),
      mayStart: actor.member
        ? !whySilenced(actor) && admits(actor, 'start', category)
        : !category.heading && category.start_by !== 'roles',
    });
  });

  routes.post('/c/:id/following', (ctx) =>
    commit(ctx, async (trx) => {
      const { on } = bodyOf(ctx, switchInput);
      await followCategory(trx, ctx.actor, idOf(ctx), on);
      return {
        to: categoryLabel(ctx.actor.site, idOf(ctx)).url,
        text: on ? msg('follow.categoryFollowed') : msg('follow.categoryUnfollowed'),
      };
    }),
  );
}
