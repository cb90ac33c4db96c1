import { z } from 'zod';
import { optionalProse } from '../../forum/fields.ts';
import { parse } from '../../forum/refusal.ts';
import { lockSite } from '../../forum/site/site.ts';
import {
  checkedRule,
  findRule,
  listRules,
  removeRule,
  ruleInput,
  ruleListing,
  saveRule,
} from '../../forum/words/rules.ts';
import { readCheck, startCheck, testText, tryRules } from '../../forum/words/trials.ts';
import { MAX_BODY } from '../../forum/writing/posting.ts';
import { msg } from '../../text/messages/message.ts';
import { bodyOf, type Ctx, idOf, queryOf, type Routes } from '../http/context.ts';
import { commit, form, orShow } from '../http/forms.ts';
import { localPath, redirect } from '../http/redirects.ts';
import { mergedBodyOf, withSeen } from '../http/stale.ts';
import { show } from './layout.ts';

const WORDS = '/mod/words';

export function words(routes: Routes): void {
  routes.get(
    '/words',
    orShow(showWords, async (ctx) => {
      if (ctx.query.pattern === undefined) return showWords(ctx);
      const rule = checkedRule(queryOf(ctx, ruleInput));
      return showWords(ctx, { trial: await tryRules(ctx.db, ctx.actor, [rule]), tried: rule });
    }),
  );

  routes.post(
    '/words',
    orShow(showWords, (ctx) => {
      const input = bodyOf(ctx, ruleInput);
      // A trial has an address of its own, to come back to after allowing a word.
      if (ctx.input.trying)
        return redirect(ctx, `${WORDS}?${new URLSearchParams({ ...input, replacement: input.replacement ?? '' })}`);
      return commit(ctx, async (trx) => {
        const { pattern, action } = await saveRule(trx, ctx.actor, input);
        return {
          to: localPath(ctx.input.back) ?? WORDS,
          text: action === 'allow' ? msg('rule.allowed', { pattern }) : msg('rule.added', { pattern }),
        };
      });
    }),
  );

  routes.post(
    '/words/test',
    orShow(showWords, (ctx) => {
      const { sample } = bodyOf(ctx, z.object({ sample: optionalProse(msg('noun.text'), MAX_BODY) }));
      return showWords(ctx, { tested: testText(ctx.actor, sample), form: { sample } });
    }),
  );

  routes.post('/words/checks', (ctx) =>
    commit(ctx, async (trx) => ({
      to: `${WORDS}/checks/${await startCheck(trx, ctx.actor, [checkedRule(bodyOf(ctx, ruleInput))])}`,
    })),
  );

  routes.get('/words/checks/:id', async (ctx) => {
    const { rules, trial, finished } = await readCheck(ctx.db, ctx.actor, idOf(ctx));
    if (!finished) ctx.set('Refresh', '2');
    await show(ctx, 'word-check', { tried: rules[0], trial, finished });
  });

  form(routes, '/words/:id', showRule, (ctx) =>
    commit(ctx, async (trx) => {
      await lockSite(trx);
      const { id, ...rule } = await findRule(trx, ctx.actor, idOf(ctx));
      const { pattern } = await saveRule(trx, ctx.actor, mergedBodyOf(ctx, ruleInput, rule), id);
      return { to: WORDS, text: msg('rule.changed', { pattern }) };
    }),
  );

  routes.post('/words/:id/remove', (ctx) =>
    commit(ctx, async (trx) => ({
      to: WORDS,
      text: msg('rule.removed', { pattern: (await removeRule(trx, ctx.actor, idOf(ctx))).pattern }),
    })),
  );
}

async function showWords(ctx: Ctx, extra = {}): Promise<void> {
  await show(ctx, 'words', {
    here: `${WORDS}?${ctx.querystring}`,
    rows: await listRules(ctx.db, ctx.actor, parse(ruleListing, ctx.query)),
    ...extra,
  });
}

async function showRule(ctx: Ctx): Promise<void> {
  const { id, ...rule } = await findRule(ctx.db, ctx.actor, idOf(ctx));
  await show(ctx, 'word-rule', { form: withSeen(rule) });
}
