import { transact } from '../../db/connection.ts';
import { authorize } from '../../forum/access/policy.ts';
import { invalid, parse } from '../../forum/refusal.ts';
import { importRules, ruleInput, saveRule, withoutKnown } from '../../forum/words/rules.ts';
import { tryRules } from '../../forum/words/trials.ts';
import { decodeText, UnreadableFile } from '../../text/decode.ts';
import { msg } from '../../text/messages/message.ts';
import type { WordList } from '../../text/words/list.ts';
import { readWordList, writeWordList } from '../../text/words/list.ts';
import { starterRules } from '../../text/words/starter.ts';
import type { Ctx, Routes } from '../http/context.ts';
import { form, uploadedBytes } from '../http/forms.ts';
import { show } from './layout.ts';

/** The list travels through the preview in a form field, so it must leave room within a request. */
const MAX_LIST_BYTES = 2 ** 20;

export function wordLists(routes: Routes): void {
  routes.get('/words/export', (ctx) => {
    authorize(ctx.actor, 'words');
    ctx.attachment('word-rules.csv');
    ctx.body = writeWordList(ctx.actor.site.rules);
  });

  routes.get('/words/starter', async (ctx) => preview(ctx, writeWordList(await starterRules()), true));

  form(routes, '/words/import', showImport, async (ctx) => {
    authorize(ctx.actor, 'words');
    const text = listIn(ctx);
    if (ctx.input.allow) return allowAndPreview(ctx, text);
    if (!ctx.input.confirmed) return preview(ctx, text);
    // Answers the POST itself, since a flash has no room for every skipped line. Sending it again adds nothing.
    const result = await transact(ctx.db, (trx) => importRules(trx, ctx.actor, read(text)));
    const done = msg('wordList.imported', { rules: result.rules.length, lines: result.skipped.length });
    return show(ctx, 'word-import', { done, list: result });
  });
}

function showImport(ctx: Ctx): Promise<void> {
  authorize(ctx.actor, 'words');
  return show(ctx, 'word-import', {});
}

function listIn(ctx: Ctx): string {
  const bytes = uploadedBytes(ctx, 'file') ?? Buffer.from(String(ctx.input.list ?? ''));
  if (bytes.length === 0) throw invalid('file', msg('wordList.empty'));
  if (ctx.upload && bytes.length > MAX_LIST_BYTES) throw invalid('file', msg('wordList.tooLarge'));
  return readable(() => decodeText(bytes));
}

function read(text: string): WordList {
  return readable(() => readWordList(Buffer.from(text)));
}

function readable<T>(reading: () => T): T {
  try {
    return reading();
  } catch (error) {
    throw error instanceof UnreadableFile ? invalid('file', error.detail) : error;
  }
}

async function allowAndPreview(ctx: Ctx, text: string): Promise<void> {
  const exception = parse(ruleInput, { pattern: ctx.input.allow, action: 'allow' });
  await transact(ctx.db, (trx) => saveRule(trx, ctx.actor, exception));
  ctx.actor = { ...ctx.actor, site: await ctx.forum.site() };
  await preview(ctx, text);
}

async function preview(ctx: Ctx, text: string, isStarter = false): Promise<void> {
  const list = await withoutKnown(ctx.db, ctx.actor, read(text));
  const banned = list.rules.filter((rule) => rule.action !== 'allow');
  const allowed = list.rules.filter((rule) => rule.action === 'allow');
  const trial = await tryRules(ctx.db, ctx.actor, list.rules);
  await show(ctx, 'word-import', { text, list, banned, allowed, isStarter, trial });
}
