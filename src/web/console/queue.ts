import { can } from '../../forum/access/policy.ts';
import { CHART_DAYS, recentActivity } from '../../forum/admin/overview.ts';
import { sampleCategoryOf } from '../../forum/admin/sample.ts';
import { describe } from '../../forum/journal/actions.ts';
import { holdInput, holdNewcomers } from '../../forum/moderation/holding.ts';
import { forbidden, parse } from '../../forum/refusal.ts';
import {
  closeContactMessages,
  contactMessagesInput,
  readContactMessages,
} from '../../forum/review/contact-messages.ts';
import { queueListing, readQueue } from '../../forum/review/queue.ts';
import { admissionInput, decideRegistrations, readRegistrations } from '../../forum/review/registrations.ts';
import { settle, verdictInput } from '../../forum/review/verdicts.ts';
import { msg } from '../../text/messages/message.ts';
import { bodyOf, type Ctx, type Routes } from '../http/context.ts';
import { commit, form, orShow } from '../http/forms.ts';
import { outcomeOf, referrer } from '../http/redirects.ts';
import { show } from './layout.ts';

const QUEUE = '/mod/queue';

export function queue(routes: Routes): void {
  routes.get('/', async (ctx) => {
    const hasSample = sampleCategoryOf(ctx.actor.site) !== null;
    await show(ctx, 'overview', { activity: await recentActivity(ctx.db, ctx.actor), days: CHART_DAYS, hasSample });
  });

  form(routes, '/queue', showQueue, (ctx) =>
    commit(ctx, async (trx) => {
      // One list offers the warning and each length of suspension, as in "suspension 7".
      const [kind, days] = String(ctx.input.sanction ?? '').split(' ');
      const { action, sanction } = await settle(
        trx,
        ctx.actor,
        parse(verdictInput, { days, ...ctx.input, sanction: kind }),
      );
      const also = sanction
        ? { text: msg('common.sentence', { text: describe(sanction) }), undo: sanction.id }
        : undefined;
      return { ...outcomeOf(action, QUEUE), also };
    }),
  );

  routes.post('/hold', (ctx) =>
    commit(ctx, async (trx) =>
      outcomeOf(await holdNewcomers(trx, ctx.actor, bodyOf(ctx, holdInput)), referrer(ctx) ?? QUEUE),
    ),
  );

  routes.post(
    '/queue/messages',
    orShow(showQueue, (ctx) =>
      commit(ctx, async (trx) =>
        outcomeOf(await closeContactMessages(trx, ctx.actor, bodyOf(ctx, contactMessagesInput)), QUEUE),
      ),
    ),
  );

  routes.post(
    '/queue/registrations',
    orShow(showQueue, (ctx) =>
      commit(ctx, async (trx) =>
        outcomeOf(await decideRegistrations(trx, ctx.actor, bodyOf(ctx, admissionInput)), QUEUE),
      ),
    ),
  );
}

async function showQueue(ctx: Ctx): Promise<void> {
  const { db, actor } = ctx;
  const [moderates, admits] = [can(actor, 'moderate'), can(actor, 'members')];
  if (!moderates && !admits) throw forbidden();
  const narrowed = Boolean(ctx.query.postId);
  await show(ctx, 'queue', {
    here: `${QUEUE}?${ctx.querystring}`,
    shownAt: Date.now(),
    narrowed,
    items: moderates ? await readQueue(db, actor, parse(queueListing, ctx.query)) : null,
    messages: narrowed ? null : await readContactMessages(db, actor),
    registrations: admits && !narrowed ? await readRegistrations(db, actor, 1) : null,
  });
}
