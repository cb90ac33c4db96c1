import { msg } from '../../text/messages/message.ts';
import { invalid } from '../refusal.ts';
import type { Image } from './uploads.ts';

export const MAX_IMAGE_BYTES = 10 * 1024 * 1024;
const MAX_PIXELS = 50_000_000;

const SIZES = {
  post: { width: 1600, height: 1600, fit: 'inside', withoutEnlargement: true },
  avatar: { width: 128, height: 128, fit: 'cover' },
  logo: { width: 480, height: 96, fit: 'inside', withoutEnlargement: true },
} as const;

/** JPEG, PNG, GIF, WebP and AVIF. Checked first, so that no other decoder, SVG's least of all, sees an upload. */
const SIGNATURE = /^(ffd8ff|89504e47|47494638|52494646.{8}57454250|.{8}66747970617669)/;

// One at a time, which bounds the memory that decoding can take.
let queue: Promise<unknown> = Promise.resolve();

/** Decodes and re-encodes, so that what is stored is upright, small, and has no metadata or appended data. */
export function prepareImage(bytes: Buffer, purpose: Image['purpose'], field: string): Promise<Image> {
  if (!SIGNATURE.test(bytes.toString('hex', 0, 12))) {
    return Promise.reject(invalid(field, msg('image.wrongType')));
  }
  const prepared = queue.then(() => reencode(bytes, purpose, field));
  queue = prepared.catch(() => {});
  return prepared;
}

async function reencode(bytes: Buffer, purpose: Image['purpose'], field: string): Promise<Image> {
  const { default: sharp } = await import('sharp');
  sharp.cache(false);
  try {
    const image = sharp(bytes, { limitInputPixels: MAX_PIXELS, failOn: 'error' }).timeout({ seconds: 20 });
    return { purpose, data: await image.rotate().resize(SIZES[purpose]).webp({ quality: 82 }).toBuffer() };
  } catch (error) {
    if (/pixel limit/.test(String(error))) {
      throw invalid(field, msg('image.tooManyPixels', { megapixels: MAX_PIXELS / 1e6 }));
    }
    throw invalid(field, msg('image.damaged'));
  }
}
