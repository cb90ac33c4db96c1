import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { eventually, type Person } from '../support/client.ts';
import type { Page } from '../support/visitor.ts';

export async function health(person: Person) {
  return (await person.get('/healthz')).status;
}

/** Sends a reply that the database cannot take. The member must get a 503 page that holds their text. */
export async function sendInVain(form: Page) {
  const body = `Typed with care: ${randomUUID()}`;
  const page = await form.submit('Post reply', { body });
  assert.equal(page.status, 503);
  assert.equal(page.$('textarea').text().trim(), body);
  assert.ok(page.response.headers.has('retry-after'));
  assert.ok(page.text.includes(page.response.headers.get('x-request-id')));
  return { page, body };
}

/** Once the forum is healthy again, the button on that page posts the text. */
export async function sendAgain({ page, body }: { page: Page; body: string }) {
  await eventually(async () => (await health(page.visitor)) === 200, 'service to return');
  const topic = await page.submit('Send it now');
  assert.equal(topic.notice, 'Your reply is posted.');
  assert.ok(topic.text.includes(body));
}
