import { can } from '../../forum/access/policy.ts';
import { CHART_DAYS, recentActivity } from '../../forum/admin/overview.ts';
import { sampleCategoryOf } from '../../forum/admin/sample.ts';
import { listMembers, memberListing } from '../../forum/moderation/roster.ts';
import { admissionInput, decideRegistrations } from '../../forum/moderation/sanctions.ts';
import { forbidden } from '../../forum/refusal.ts';
import { decideAppeal, decisionInput, readAppeals } from '../../forum/review/appeals.ts';
import { readContactMessages, readQueue } from '../../forum/review/queue.ts';
import { closeContactMessages, contactMessagesInput, settle, verdictInput } from '../../forum/review/verdicts.ts';
import { bodyOf, type Ctx, idOf, pageAsked, type Routes } from '../http/context.ts';
import { commit, form, orShow } from '../http/forms.ts';
import { outcomeOf } from '../http/redirects.ts';
import { show } from './layout.ts';

const QUEUE = '/mod/queue';

export function queue(routes: Routes): void {
  routes.get('/', async (ctx) => {
    const hasSample = sampleCategoryOf(ctx.actor.site) !== null;
    await show(ctx, 'overview', { activity: await recentActivity(ctx.db, ctx.actor), days: CHART_DAYS, hasSample });
  });

  form(routes, '/queue', showQueue, (ctx) =>
    commit(ctx, async (trx) => outcomeOf(await settle(trx, ctx.actor, bodyOf(ctx, verdictInput)), QUEUE)),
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

  routes.get('/appeals', showAppeals);

  routes.post(
    '/appeals/:id',
    orShow(showAppeals, (ctx) =>
      commit(ctx, async (trx) =>
        outcomeOf(await decideAppeal(trx, ctx.actor, idOf(ctx), bodyOf(ctx, decisionInput)), '/mod/appeals'),
      ),
    ),
  );
}

async function showQueue(ctx: Ctx): Promise<void> {
  const { db, actor } = ctx;
  const [moderates, admits] = [can(actor, 'moderate'), can(actor, 'members')];
  if (!moderates && !admits) throw forbidden();
  await show(ctx, 'queue', {
    here: `${QUEUE}?${ctx.querystring}`,
    shownAt: Date.now(),
    items: moderates ? await readQueue(db, actor, pageAsked(ctx)) : null,
    messages: await readContactMessages(db, actor),
    registrations: admits
      ? await listMembers(db, actor, memberListing.parse({ state: 'pending', direction: 'asc' }))
      : null,
  });
}

async function showAppeals(ctx: Ctx): Promise<void> {
  await show(ctx, 'appeals', {
    here: `/mod/appeals?${ctx.querystring}`,
    appeals: await readAppeals(ctx.db, ctx.actor, pageAsked(ctx)),
  });
}
