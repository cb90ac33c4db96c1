import { zoneOf } from '../../forum/access/actor.ts';
import { allAnnouncements } from '../../forum/reading/announcements.ts';
import { presentTopic } from '../../forum/reading/topics.ts';
import { original } from '../../forum/site/censor.ts';
import { wallClock } from '../../forum/time.ts';
import { announcementInput, findAnnounceable, setAnnouncement } from '../../forum/writing/announcements.ts';
import { bodyOf, type Ctx, idOf, pageAsked, type Routes } from '../http/context.ts';
import { commit, form } from '../http/forms.ts';
import { outcomeOf } from '../http/redirects.ts';
import { listing, show } from './layout.ts';

export function announcements(routes: Routes): void {
  routes.get(
    '/announcements',
    listing('announcements', (ctx) => allAnnouncements(ctx.db, ctx.actor, pageAsked(ctx))),
  );

  form(routes, '/announcements/:id', showAnnouncement, (ctx) =>
    commit(ctx, async (trx) =>
      outcomeOf(await setAnnouncement(trx, ctx.actor, idOf(ctx), bodyOf(ctx, announcementInput)), '/mod/announcements'),
    ),
  );
}

async function showAnnouncement(ctx: Ctx): Promise<void> {
  const topic = await findAnnounceable(ctx.db, ctx.actor, idOf(ctx));
  const asField = (time: number | null): string =>
    time ? wallClock(time, zoneOf(ctx.actor)).toISOString().slice(0, 16) : '';
  await show(ctx, 'announcement', {
    topic: presentTopic(ctx.actor.site, topic),
    form: {
      summary: topic.summary && original(topic.summary),
      publishAt: asField(topic.publish_at),
      endsAt: asField(topic.ends_at),
    },
  });
}
