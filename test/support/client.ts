import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { Visitor } from './visitor.ts';

/** Polls until `probe` gives something truthy. The deadline only keeps a failure from hanging. */
export async function eventually(probe, what = 'the condition', deadline = 60_000) {
  for (const until = Date.now() + deadline; Date.now() < until; await sleep(40)) {
    const result = await probe();
    if (result) return result;
  }
  assert.fail(`Gave up waiting for ${what}.`);
}

/** Someone who uses the forum through its pages and, with a token, through its API. */
export class Person extends Visitor {
  id: number;
  name: string;
  email: string;
  apiToken: string;

  async call(method: string, path: string, body?) {
    const authorization = this.apiToken && { authorization: `Bearer ${this.apiToken}` };
    const response = await fetch(`${this.root}/api/v1${path}`, {
      method,
      headers: { 'content-type': 'application/json', ...authorization, ...this.headers },
      body: body === undefined ? undefined : JSON.stringify(body),
    });
    return { status: response.status, headers: response.headers, body: await response.json() };
  }

  /** An API call that must succeed. */
  async api(method: string, path: string, body?) {
    const answer = await this.call(method, path, body);
    assert.ok(answer.status < 300, `${method} ${path} answered ${answer.status}: ${answer.body.detail}`);
    return answer.body;
  }

  startTopic(categoryId: number, title = 'A topic', body = 'Its opening post.', more = {}) {
    return this.api('POST', '/topics', { categoryId, title, body, ...more });
  }

  reply(topic: { id: number }, body = 'A reply.', parentId?: number) {
    return this.api('POST', `/topics/${topic.id}/posts`, { body, parentId });
  }

  async sendFile(name: string, body, init = {}) {
    const headers = { authorization: `Bearer ${this.apiToken}` };
    const response = await fetch(`${this.root}/api/v1/files?name=${encodeURIComponent(name)}`, {
      method: 'POST',
      headers,
      body,
      duplex: 'half',
      ...init,
    });
    return { status: response.status, ...(await response.json()) };
  }

  converse(others: { name: string }[], body = 'A word in private.', more = {}) {
    return this.api('POST', '/conversations', { to: others.map(({ name }) => name), title: 'Seeds', body, ...more });
  }

  /** Orders a staff action, and waits until it has run. */
  async act(path: string, body = {}) {
    const started = await this.api('POST', `/mod${path}`, body);
    const finished = (action) => ['done', 'undone'].includes(action.state) && { ...started, ...action };
    return (
      finished(started) || eventually(async () => finished(await this.api('GET', `/mod/actions/${started.id}`)), path)
    );
  }

  undo(action: { id: number }) {
    return this.act(`/actions/${action.id}/undo`);
  }

  /** Every item of a paged list. */
  async all(path: string) {
    const items = [];
    for (let page = 1, pages = 1; page <= pages; page++) {
      const list = await this.api('GET', `${path}${path.includes('?') ? '&' : '?'}page=${page}`);
      items.push(...list.items);
      pages = list.pages;
    }
    return items;
  }
}
