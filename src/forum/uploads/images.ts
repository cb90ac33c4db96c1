import type { Metadata, ResizeOptions, Sharp, SharpOptions } from 'sharp';
import { type Message, msg } from '../../text/messages/message.ts';
import { invalid, Refusal } from '../refusal.ts';
import type { Image } from './uploads.ts';

/** A phone's 50-megapixel JPEG takes 10 to 25 MB. */
export const MAX_IMAGE_BYTES = 30 * 2 ** 20;
/** Those photos have a little more than their name says: 8160 × 6144 is 50.1 million. */
const MAX_PIXELS = 52_000_000;
const MAX_FRAMES = 1000;
/** Of an animation: in all frames together, and in one, of which its decoder holds several copies. */
const MAX_MOVING_PIXELS = 200_000_000;
const MAX_FRAME_PIXELS = 9_000_000;
const MAX_SECONDS = 20;
/** It travels to MySQL as hex, in a packet of at most 16 MB. */
const MAX_STORED_BYTES = 7 * 2 ** 20;

const SIDE = 1600;
/** The longest side that WebP can have. */
const WEBP_SIDE = 16_383;
const STORED_PIXELS = 16_000_000;
const STORED_MOVING_PIXELS = 100_000_000;

const FIXED_SIZES = {
  avatar: { width: 128, height: 128, fit: 'cover' },
  logo: { width: 480, height: 96, fit: 'inside', withoutEnlargement: true },
} as const;

/** JPEG, PNG, GIF, WebP and AVIF. Checked first, so that no other decoder, SVG's least of all, sees an upload. */
const SIGNATURE = /^(ffd8ff|89504e47|47494638|52494646.{8}57454250|.{8}66747970617669)/;
/** Its codec is under patents, so sharp is built without it. */
const HEIC_BRAND = /^ftyp(he[iv][cxms]|m[is]f1)/;

// One at a time, which bounds the memory that decoding can take.
let queue: Promise<unknown> = Promise.resolve();

/** Decodes and re-encodes, so that what is stored is upright, small, and has no metadata or appended data. */
export function prepareImage(bytes: Buffer, purpose: Image['purpose'], field: string): Promise<Image> {
  if (!SIGNATURE.test(bytes.toString('hex', 0, 12))) {
    const isHeic = HEIC_BRAND.test(bytes.toString('latin1', 4, 12));
    return Promise.reject(invalid(field, isHeic ? msg('image.heic') : msg('image.wrongType')));
  }
  const prepared = queue.then(() => reencode(bytes, purpose, field));
  queue = prepared.catch(() => {});
  return prepared;
}

async function reencode(bytes: Buffer, purpose: Image['purpose'], field: string): Promise<Image> {
  const { default: sharp } = await import('sharp');
  sharp.cache(false);
  const deadline = Date.now() + MAX_SECONDS * 1000;
  const secondsLeft = (): number => Math.max(1, Math.ceil((deadline - Date.now()) / 1000));
  const open = (options: SharpOptions): Sharp =>
    sharp(bytes, { failOn: 'error', ...options }).timeout({ seconds: secondsLeft() });
  try {
    // This reads only headers, so nothing is decoded before its size is known.
    const found = await open({ limitInputPixels: false }).metadata();
    const frames = purpose === 'post' && ['gif', 'webp'].includes(found.format) ? (found.pages ?? 1) : 1;
    const problem = sizeProblem(found, frames);
    if (problem) throw invalid(field, problem);

    const size = purpose === 'post' ? sizeInPost(found.autoOrient, frames) : FIXED_SIZES[purpose];
    const first = await open({ limitInputPixels: MAX_PIXELS }).rotate().resize(size).webp({ quality: 82 }).toBuffer();
    const moving =
      frames > 1 &&
      (await open({ limitInputPixels: MAX_MOVING_PIXELS, animated: true })
        .resize(sizeInPost(found, frames))
        .webp({ quality: 75, effort: 1 })
        .toBuffer());
    if (first.length + (moving ? moving.length : 0) > MAX_STORED_BYTES) {
      throw invalid(field, msg('image.tooHeavy', { megabytes: MAX_STORED_BYTES / 2 ** 20 }));
    }
    return moving ? { purpose, data: moving, still: first } : { purpose, data: first };
  } catch (error) {
    if (error instanceof Refusal) throw error;
    throw invalid(
      field,
      /timeout/.test(String(error)) ? msg('image.slow', { seconds: MAX_SECONDS }) : msg('image.damaged'),
    );
  }
}

function sizeProblem({ width, height }: Metadata, frames: number): Message | null {
  const [pixels, most] = [width * height, frames > 1 ? MAX_FRAME_PIXELS : MAX_PIXELS];
  if (pixels > most) return msg('image.tooManyPixels', { megapixels: most / 1e6 });
  if (frames <= MAX_FRAMES && frames * pixels <= MAX_MOVING_PIXELS) return null;
  return msg('image.longAnimation', { frames: MAX_FRAMES, megapixels: MAX_MOVING_PIXELS / 1e6 });
}

/** A strip, such as the screenshot of a long page, is fitted by its short side. By its long one, no text would be left. */
function sizeInPost({ width, height }: Metadata['autoOrient'], frames: number): ResizeOptions {
  const [short, long] = [Math.min(width, height), Math.max(width, height)];
  const pixels = frames > 1 ? STORED_MOVING_PIXELS / frames : STORED_PIXELS;
  const fitted = long > 2 * short ? short : long;
  const scale = Math.min(1, SIDE / fitted, WEBP_SIDE / long, Math.sqrt(pixels / (width * height)));
  const scaled = (side: number): number => Math.max(1, Math.round(side * scale));
  return { width: scaled(width), height: scaled(height), fit: 'fill' };
}
