import assert from 'node:assert/strict';
import sharp from 'sharp';
import type { Person } from '../../support/client.ts';
import { encode, type Page } from '../../support/visitor.ts';

export function accepted(page: Page) {
  assert.equal(page.status, 200, `${page.path}: ${page.notice || page.text}`);
  return page;
}

/** Sends a form that must be accepted. */
export async function send(person: Person, path: string, fields = {}) {
  const multipart = Object.values(fields).some((value) => value instanceof File);
  const body = encode({ _csrf: await person.token(), ...fields }, multipart);
  return accepted(await person.get(path, { method: 'POST', body }));
}

export async function picture(background: string) {
  const png = sharp({ create: { width: 48, height: 32, channels: 3, background } }).png();
  return new File([await png.toBuffer()], 'picture.png', { type: 'image/png' });
}
