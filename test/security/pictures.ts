import assert from 'node:assert/strict';
import sharp from 'sharp';
import type { Person } from '../support/client.ts';
import { encode } from '../support/visitor.ts';

export async function picture(width = 8, height = 8) {
  const plain = sharp({ create: { width, height, channels: 3, background: 'green' } });
  return new Blob([await plain.png().toBuffer()], { type: 'image/png' });
}

export async function sendImage(person: Person, image: Blob) {
  const body = encode({ _csrf: await person.token(), image }, true);
  return person.request('/uploads', { method: 'POST', body, headers: { accept: 'application/json' } });
}

/** Returns the address of a new image. */
export async function upload(person: Person): Promise<string> {
  const response = await sendImage(person, await picture());
  assert.equal(response.status, 200);
  return (await response.json()).url;
}

/** Each frame has a shade of its own, so that no encoder merges them. */
export async function animation(format: 'gif' | 'webp', frames = 3, width = 40, height = 30) {
  const shades = Array.from({ length: frames }, (_, at) => Buffer.alloc(width * height * 3, (at * 80) % 256));
  const raw = { width, height: height * frames, channels: 3, pageHeight: height } as const;
  const moving = sharp(Buffer.concat(shades), { raw }).toFormat(format, { delay: Array(frames).fill(200), effort: 1 });
  return new Blob([await moving.toBuffer()]);
}
