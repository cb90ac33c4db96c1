import { Readable } from 'node:stream';
import type { ActionKind } from '../../forum/journal/kinds.ts';
import { KINDS } from '../../forum/journal/kinds.ts';
import { touchedBy } from '../../forum/moderation/listings.ts';
import { type LogEntry, logFilter, readAction, readLog, wholeLog } from '../../forum/moderation/log.ts';
import type { Language } from '../../text/messages/language.ts';
import { msg } from '../../text/messages/message.ts';
import { wordAll } from '../../text/messages/word-all.ts';
import { CSV_BOM, csvLine } from '../../text/spreadsheet.ts';
import { idOf, queryOf, type Routes } from '../http/context.ts';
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
    await show(ctx, 'action', { entry, progress, busy, touched: await touchedBy(ctx.db, ctx.actor, entry.id) });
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
