import type { TopicRow } from '../../db/rows.ts';
import type { Actor } from '../../forum/access/actor.ts';
import { zoneOf } from '../../forum/access/actor.ts';
import { allAnnouncements } from '../../forum/reading/announcements.ts';
import { presentTopic } from '../../forum/reading/topics.ts';
import { original } from '../../forum/site/censor.ts';
import { lockSite } from '../../forum/site/site.ts';
import { momentField } from '../../forum/time.ts';
import { announcementInput, findAnnounceable, setAnnouncement } from '../../forum/writing/announcements.ts';
import { type Ctx, idOf, pageAsked, type Routes } from '../http/context.ts';
import { commit, form } from '../http/forms.ts';
import { outcomeOf } from '../http/redirects.ts';
import type { FormValues } from '../http/stale.ts';
import { mergedBodyOf, withSeen } from '../http/stale.ts';
import { listing, show } from './layout.ts';

export function announcements(routes: Routes): void {
  routes.get(
    '/announcements',
    listing('announcements', (ctx) => allAnnouncements(ctx.db, ctx.actor, pageAsked(ctx))),
  );

  form(routes, '/announcements/:id', showAnnouncement, (ctx) =>
    commit(ctx, async (trx) => {
      await lockSite(trx);
      const topic = await findAnnounceable(trx, ctx.actor, idOf(ctx));
      const input = mergedBodyOf(ctx, announcementInput, valuesOf(ctx.actor, topic));
      return outcomeOf(await setAnnouncement(trx, ctx.actor, topic.id, input), '/mod/announcements');
    }),
  );
}

function valuesOf(actor: Actor, topic: TopicRow): FormValues {
  const asField = (time: number | null): string => momentField(time, zoneOf(actor));
  return {
    summary: topic.summary && original(topic.summary),
    publishAt: asField(topic.publish_at),
    endsAt: asField(topic.ends_at),
  };
}

async function showAnnouncement(ctx: Ctx): Promise<void> {
  const topic = await findAnnounceable(ctx.db, ctx.actor, idOf(ctx));
  await show(ctx, 'announcement', {
    topic: presentTopic(ctx.actor.site, topic),
    form: withSeen(valuesOf(ctx.actor, topic)),
    shownAt: Date.now(),
  });
}
