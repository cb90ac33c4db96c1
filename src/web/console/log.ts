import { Readable } from 'node:stream';
import type { ActionKind } from '../../forum/journal/kinds.ts';
import { KINDS } from '../../forum/journal/kinds.ts';
import { touchedBy } from '../../forum/moderation/listings.ts';
import { type LogEntry, logFilter, readAction, readLog, wholeLog } from '../../forum/moderation/log.ts';
import { forecastUndo, listParts, partListing } from '../../forum/moderation/parts.ts';
import { undoAction, undoInput } from '../../forum/moderation/undo.ts';
import { conflict } from '../../forum/refusal.ts';
import type { Language } from '../../text/messages/language.ts';
import { msg } from '../../text/messages/message.ts';
import { wordAll } from '../../text/messages/word-all.ts';
import { CSV_BOM, csvLine } from '../../text/spreadsheet.ts';
import type { Ctx } from '../http/context.ts';
import { bodyOf, idOf, queryOf, type Routes } from '../http/context.ts';
import { commit, form } from '../http/forms.ts';
import { listing, show } from './layout.ts';

export function log(routes: Routes): void {
  routes.get(
    '/log',
    listing('log', (ctx) => readLog(ctx.db, ctx.actor, queryOf(ctx, logFilter)), {
      kinds: (Object.keys(KINDS) as ActionKind[]).sort().map((kind) => [kind, KINDS[kind].label]),
    }),
  );

  routes.get('/log.csv', async (ctx) => {
    const entries = await wholeLog(ctx.db, ctx.actor, queryOf(ctx, logFilter));
    ctx.attachment('moderation-log.csv');
    ctx.body = Readable.from(asCsv(ctx.actor.language, entries));
  });

  routes.get('/actions/:id', async (ctx) => {
    const entry = await readAction(ctx.db, ctx.actor, idOf(ctx));
    const progress =
      entry.state === 'undoing' && entry.undoneBy
        ? await readAction(ctx.db, ctx.actor, entry.undoneBy).catch(() => entry)
        : entry;
    const busy = entry.state === 'running' || entry.state === 'undoing';
    if (busy) ctx.set('Refresh', '2');
    await show(ctx, 'action', {
      entry,
      progress,
      busy,
      touched: await touchedBy(ctx.db, ctx.actor, entry.id),
      parts: await listParts(ctx.db, ctx.actor, entry.id, queryOf(ctx, partListing)),
    });
  });

  // For an undo that needs more than a click: of one member's part, or one that would show posts to more people.
  form(routes, '/actions/:id/undo', confirmUndo, (ctx) =>
    commit(ctx, async (trx) => {
      const input = bodyOf(ctx, undoInput);
      const { id } = await undoAction(trx, ctx.actor, idOf(ctx), input);
      return { to: `/mod/actions/${id}`, text: input.memberId ? msg('undo.partDone') : msg('undo.done') };
    }),
  );
}

async function confirmUndo(ctx: Ctx): Promise<void> {
  const { db, actor } = ctx;
  const [shownAt, entry] = [Date.now(), await readAction(db, actor, idOf(ctx))];
  if (!entry.undoable)
    throw ctx.refusal ?? conflict(entry.state === 'undone' ? msg('undo.doneAlready') : msg('undo.forbidden'));
  const { memberId } = queryOf(ctx, undoInput.pick({ memberId: true }));
  await show(ctx, 'confirm-undo', {
    entry,
    shownAt,
    carried: { memberId },
    ...(await forecastUndo(db, actor, { actionId: entry.id, memberId })),
  });
}

async function* asCsv(language: Language, entries: AsyncIterable<LogEntry>): AsyncIterable<string> {
  yield CSV_BOM + csvLine(['id', 'time', 'actor', 'kind', 'summary', 'member', 'topic', 'reason', 'state']);
  for await (const entry of entries) {
    const { id, createdAt, actor, kind, summary, member, topic, reason, state } = wordAll(language, entry);
    yield csvLine([
      id,
      new Date(createdAt).toISOString(),
      actor?.name ?? language.word(msg('member.system')),
      kind,
      summary,
      member?.name ?? null,
      topic?.title ?? null,
      reason,
      state,
    ]);
  }
}
