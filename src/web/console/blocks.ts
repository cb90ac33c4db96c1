import {
  blockInput,
  blockRange,
  forecastBlock,
  liftBlock,
  listBlocks,
  rangeInput,
} from '../../forum/moderation/blocks.ts';
import { reasonInput } from '../../forum/moderation/sanctions.ts';
import type { Ctx, Routes } from '../http/context.ts';
import { bodyOf, idOf, pageAsked, queryOf } from '../http/context.ts';
import { commit, orShow } from '../http/forms.ts';
import { outcomeOf } from '../http/redirects.ts';
import { show } from './layout.ts';

const BLOCKS = '/mod/blocks';

export function blocks(routes: Routes): void {
  routes.get('/blocks', showBlocks);

  routes.get('/blocks/new', orShow(showBlocks, confirmBlock));

  routes.post(
    '/blocks/new',
    orShow(confirmBlock, (ctx) =>
      commit(ctx, async (trx) => outcomeOf(await blockRange(trx, ctx.actor, bodyOf(ctx, blockInput)), BLOCKS)),
    ),
  );

  routes.post('/blocks/:id/lift', (ctx) =>
    commit(ctx, async (trx) => outcomeOf(await liftBlock(trx, ctx.actor, idOf(ctx), bodyOf(ctx, reasonInput)), BLOCKS)),
  );
}

async function showBlocks(ctx: Ctx): Promise<void> {
  await show(ctx, 'blocks', { here: BLOCKS, rows: await listBlocks(ctx.db, ctx.actor, pageAsked(ctx)) });
}

async function confirmBlock(ctx: Ctx): Promise<void> {
  const forecast = await forecastBlock(ctx.db, ctx.actor, queryOf(ctx, rangeInput));
  await show(ctx, 'confirm-block', { forecast, carried: { range: forecast.cidr } });
}
