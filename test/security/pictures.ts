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
