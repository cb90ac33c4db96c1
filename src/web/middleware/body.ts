import { parse as parseForm } from 'node:querystring';
import busboy from 'busboy';
import getRawBody from 'raw-body';
import { Refusal } from '../../forum/refusal.ts';
import { MAX_IMAGE_BYTES } from '../../forum/uploads/images.ts';
import { type Message, msg } from '../../text/messages/message.ts';
import { type Ctx, isApi, type Middleware } from '../http/context.ts';

const MB = 2 ** 20;
const MAX_BODY_BYTES = 2 * MB;
/** A file past its limit is read and dropped up to here, so that the browser shows our refusal and keeps the text. */
const MAX_MULTIPART_BYTES = 64 * MB;
const MAX_FIELDS = 2000;

const tooLarge = (limit: number): Refusal =>
  new Refusal('too-large', msg('request.tooLarge', { megabytes: limit / MB }));
const unreadable = (detail: Message): Refusal => new Refusal('malformed', detail);

/** Reads the body before anything can fail, so that every error page can give the member their text back. */
export const body: Middleware = async (ctx, next) => {
  if (ctx.method !== 'GET' && ctx.method !== 'HEAD') {
    try {
      ctx.input = ctx.is('multipart') ? await readMultipart(ctx) : parseText(ctx, await readText(ctx));
    } catch (error) {
      ctx.set('Connection', 'close');
      throw error;
    }
  }
  await next();
};

async function readText(ctx: Ctx): Promise<string> {
  try {
    return await getRawBody(ctx.req, { limit: MAX_BODY_BYTES, length: ctx.request.length, encoding: 'utf8' });
  } catch (error) {
    throw (error as { status?: number }).status === 413 ? tooLarge(MAX_BODY_BYTES) : unreadable(msg('request.cutOff'));
  }
}

function parseText(ctx: Ctx, text: string): Record<string, unknown> {
  if (!isApi(ctx)) return { ...parseForm(text, '&', '=', { maxKeys: MAX_FIELDS }) };
  let value: unknown;
  try {
    value = text ? JSON.parse(text) : {};
  } catch {
    throw unreadable(msg('request.notJson'));
  }
  if (typeof value !== 'object' || value === null || Array.isArray(value)) throw unreadable(msg('request.notObject'));
  return value as Record<string, unknown>;
}

function readMultipart(ctx: Ctx): Promise<Record<string, unknown>> {
  if ((ctx.request.length ?? 0) > MAX_MULTIPART_BYTES) throw tooLarge(MAX_IMAGE_BYTES);
  return new Promise((resolve, reject) => {
    const fields = new Map<string, string | string[]>();
    const broken = (): void => reject(unreadable(msg('request.badForm')));
    const limits = { files: 1, fileSize: MAX_IMAGE_BYTES + 1, fields: MAX_FIELDS, fieldSize: MAX_BODY_BYTES + 1 };
    let [received, text] = [0, 0];
    let parser: busboy.Busboy;
    try {
      parser = busboy({ headers: ctx.headers, limits });
    } catch {
      return broken();
    }
    const refuse = (limit: number): void => {
      ctx.req.unpipe(parser).pause();
      reject(tooLarge(limit));
    };

    parser.on('field', (name: string | undefined, value: string | undefined) => {
      // A part with no name, or in an unknown character set.
      if (name === undefined || value === undefined) return broken();
      text += Buffer.byteLength(value);
      if (text > MAX_BODY_BYTES) refuse(MAX_BODY_BYTES);
      else fields.set(name, fields.has(name) ? [fields.get(name) ?? [], value].flat() : value);
    });
    parser.on('file', (_name, file) => {
      const chunks: Buffer[] = [];
      file.on('data', (chunk: Buffer) => chunks.push(chunk)).on('error', broken);
      file.on('end', () => {
        if (chunks.length > 0) ctx.upload = { bytes: Buffer.concat(chunks), truncated: Boolean(file.truncated) };
      });
    });
    parser.on('error', broken).on('close', () => resolve(Object.fromEntries(fields)));
    ctx.req.on('error', broken).pipe(parser);
    ctx.req.on('data', (chunk: Buffer) => {
      received += chunk.length;
      if (received > MAX_MULTIPART_BYTES) refuse(MAX_IMAGE_BYTES);
    });
  });
}
