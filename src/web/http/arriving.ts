import { createReadStream } from 'node:fs';
import { contributor } from '../../forum/access/policy.ts';
import { parse, Refusal } from '../../forum/refusal.ts';
import { type FileView, fileInput, receiveFile } from '../../forum/uploads/files.ts';
import { msg } from '../../text/messages/message.ts';
import type { Ctx } from './context.ts';
import { limit } from './forms.ts';

/** These requests have a file's bytes as their body, which is left unread until the sender is known. */
export function hasFileAsBody(ctx: Ctx): boolean {
  return ctx.method === 'POST' && /^(\/api\/v1)?\/files\/?$/.test(ctx.path);
}

export async function receiveBody(ctx: Ctx, name: string): Promise<FileView> {
  async function* bytes(): AsyncGenerator<Buffer> {
    try {
      // A refusal midway must leave the connection open, for the answer.
      yield* ctx.req.iterator({ destroyOnReturn: false });
    } catch {
      throw new Refusal('malformed', msg('request.cutOff'));
    }
  }
  if (ctx.is('multipart/form-data')) throw new Refusal('malformed', msg('file.sendBytes'));
  return receiveFile(ctx.db, ctx.actor, { name, size: ctx.request.length, bytes });
}

/** The file that came with a form, if one did. */
export async function receiveSpooled(ctx: Ctx): Promise<FileView | null> {
  if (!ctx.spooled) return null;
  const { name, size, path } = ctx.spooled;
  contributor(ctx.actor);
  await limit(ctx, 'upload');
  return receiveFile(ctx.db, ctx.actor, { ...parse(fileInput, { name }), size, bytes: () => createReadStream(path) });
}
