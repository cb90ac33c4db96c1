import { randomUUID } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { finished, pipeline } from 'node:stream/promises';
import busboy from 'busboy';
import { readSession } from '../../forum/accounts/sessions.ts';
import { Refusal } from '../../forum/refusal.ts';
import { MAX_IMAGE_BYTES } from '../../forum/uploads/images.ts';
import { type Message, msg } from '../../text/messages/message.ts';
import { MEGABYTE } from '../../text/sizes.ts';
import type { Ctx } from '../http/context.ts';
import { readCookie, SESSION_COOKIE } from '../http/cookies.ts';

export const MAX_BODY_BYTES = 2 * MEGABYTE;
export const MAX_FIELDS = 2000;
/** A file past its limit is read and dropped up to here, so that the browser shows our refusal and keeps the text. */
export const MOST_DROPPED = 64 * MEGABYTE;

export const tooLarge = (limit: number): Refusal =>
  new Refusal('too-large', msg('request.tooLarge', { megabytes: limit / MEGABYTE }));

export const unreadable = (detail: Message): Refusal => new Refusal('malformed', detail);

/** Returns a form's fields. An image is left in `ctx.upload`, and the field `attachment` in `ctx.spooled`. */
export async function readMultipart(ctx: Ctx): Promise<Record<string, unknown>> {
  const largestFile = ctx.actor.site.settings.fileMegabytes * MEGABYTE;
  const largest = Math.max(largestFile, MAX_IMAGE_BYTES);
  const most = largest - MAX_IMAGE_BYTES + MOST_DROPPED;
  const tooMuch = (): Refusal =>
    new Refusal(
      'too-large',
      msg('request.uploadTooLarge', { image: MAX_IMAGE_BYTES / MEGABYTE, file: largestFile / MEGABYTE }),
    );
  if ((ctx.request.length ?? 0) > most) throw tooMuch();

  return new Promise((resolve, reject) => {
    const fields = new Map<string, string | string[]>();
    const broken = (): void => reject(unreadable(msg('request.badForm')));
    const limits = { files: 2, fileSize: largest + 1, fields: MAX_FIELDS, fieldSize: MAX_BODY_BYTES + 1 };
    let [received, text] = [0, 0];
    let spooling: Promise<void> | undefined;
    let parser: busboy.Busboy;
    try {
      parser = busboy({ headers: ctx.headers, limits, defParamCharset: 'utf8' });
    } catch {
      return broken();
    }
    const refuse = (refusal: Refusal): void => {
      ctx.req.unpipe(parser).pause();
      reject(refusal);
      parser.destroy();
    };

    parser.on('field', (name: string | undefined, value: string | undefined) => {
      // A part with no name, or in an unknown character set.
      if (name === undefined || value === undefined) return broken();
      text += Buffer.byteLength(value);
      if (text > MAX_BODY_BYTES) refuse(tooLarge(MAX_BODY_BYTES));
      else fields.set(name, fields.has(name) ? [fields.get(name) ?? [], value].flat() : value);
    });
    parser.on('file', (field, file, { filename }) => {
      file.on('error', broken);
      if (field !== 'attachment') keepImage(ctx, file);
      else if (!filename || spooling) file.resume();
      else spooling = spool(ctx, filename, file).catch(reject);
    });
    parser.on('error', broken).on('close', async () => {
      await spooling;
      resolve(Object.fromEntries(fields));
    });
    ctx.req.on('error', () => parser.destroy(new Error('The request was cut off.'))).pipe(parser);
    ctx.req.on('data', (chunk: Buffer) => {
      received += chunk.length;
      if (received > most) refuse(tooMuch());
    });
  });
}

function keepImage(ctx: Ctx, file: Readable): void {
  const pieces: Buffer[] = [];
  let size = 0;
  file.on('data', (piece: Buffer) => {
    size += piece.length;
    if (size <= MAX_IMAGE_BYTES) pieces.push(piece);
  });
  file.on('end', () => {
    if (size > 0) ctx.upload = { bytes: Buffer.concat(pieces), truncated: size > MAX_IMAGE_BYTES };
  });
}

/** It cannot be stored yet, since the form's token may come after it. */
async function spool(ctx: Ctx, name: string, file: Readable & { truncated?: boolean }): Promise<void> {
  const session = await readSession(ctx.db, readCookie(ctx, SESSION_COOKIE) ?? '').catch(() => undefined);
  // Or guests could fill the disk.
  if (!session?.member) return void file.resume();

  const path = join(tmpdir(), `folkmoot-${randomUUID()}`);
  const copy = createWriteStream(path, { flags: 'wx', mode: 0o600 });
  const remove = (): Promise<void> => rm(path, { force: true }).catch(() => {});
  // However the request ends, even before the copy has been opened.
  void Promise.allSettled([finished(copy), finished(ctx.res)]).then(remove);
  await pipeline(file, copy);
  ctx.spooled = { name, path, size: file.truncated ? Infinity : copy.bytesWritten };
}
