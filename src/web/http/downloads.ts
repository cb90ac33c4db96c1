import { Readable } from 'node:stream';
import parseRange from 'range-parser';
import { readBytes, storageOf } from '../../forum/store/upload-bytes.ts';
import type { FileView } from '../../forum/uploads/files.ts';
import type { Ctx } from './context.ts';

/** Types that no browser runs, styles a page with, or shows as one. Any other file goes out as plain bytes. */
const INERT = /^(audio\/|video\/|text\/(plain|csv)$|application\/(pdf|zip|gzip|epub\+zip|vnd\.(oasis|openxmlformats)))/;

/** Sends a file, or the one range of it that is asked for. */
export async function sendFile(ctx: Ctx, { key, name, size }: FileView): Promise<void> {
  // Its bytes never change, so its key serves as its tag.
  const tag = `"${key}"`;
  ctx.set({ ETag: tag, 'Accept-Ranges': 'bytes' });
  if (ctx.get('If-None-Match').includes(tag)) {
    ctx.status = 304;
    return;
  }
  const range = (ctx.get('If-Range') || tag) === tag ? rangeAsked(ctx, size) : null;
  if (range === 'unsatisfiable') {
    ctx.status = 416;
    ctx.set('Content-Range', `bytes */${size}`);
    return;
  }

  const { start, end } = range ?? { start: 0, end: size - 1 };
  const storage = storageOf(ctx.db, ctx.forum.config);
  // Lost bytes must fail here, while an error page can still be sent.
  await readBytes(storage, key, start, start + 1).next();
  ctx.status = range ? 206 : 200;
  if (range) ctx.set('Content-Range', `bytes ${start}-${end}/${size}`);
  ctx.attachment(name, { fallback: name.replace(/[^\x20-\x7e]/gu, '_') });
  ctx.set('Content-Type', INERT.test(ctx.type) ? ctx.type : 'application/octet-stream');
  ctx.set('Content-Security-Policy', `sandbox; ${ctx.response.get('Content-Security-Policy')}`);
  ctx.body = Readable.from(readBytes(storage, key, start, end + 1), { objectMode: false });
  ctx.length = end - start + 1;
}

/** Several ranges, or one that makes no sense, get the whole file, as RFC 9110 allows. */
function rangeAsked(ctx: Ctx, size: number): parseRange.Range | 'unsatisfiable' | null {
  const header = ctx.get('Range');
  if (!/^bytes=(\d+-\d*|-\d+)$/.test(header)) return null;
  // The library refuses a suffix that is longer than the file, which should get all of it.
  if (Number(/=-(\d+)/.exec(header)?.[1]) > size) return { start: 0, end: size - 1 };
  const ranges = parseRange(size, header);
  return typeof ranges === 'number' ? 'unsatisfiable' : (ranges[0] ?? null);
}
